/* The models that the `auto` recipe tries. They come in families. To add one, write a file in the
 * families/ folder of its model, and list it in training/train.c. */
#ifndef FSI_ROM_SELECTION_CANDIDATE_H
#define FSI_ROM_SELECTION_CANDIDATE_H

#include "rom/fit/misfit.h"
#include "rom/selection/window.h"

typedef struct fsi_family fsi_family;

enum { FSI_KEY_SIZE = 4, FSI_MAX_CANDIDATES = 96 };

typedef struct {
    const fsi_family *family;
    const void *form; /* a struct that the family defines, with its sizes and options */
    size_t form_size;
    long p; /* the size of z, which --latent limits */
    /* Only tells it from the others of its family, in the list and in checkpoints. */
    double key[FSI_KEY_SIZE];
} fsi_candidate;

/* As with an archive, the first failure stays and later calls do nothing. */
typedef struct {
    fsi_ctx *ctx;
    const fsi_window *window;
    const fsi_family *family; /* that is proposing */
    long asked;               /* --latent, or 0 */
    fsi_candidate items[FSI_MAX_CANDIDATES];
    long count;
    fsi_status status;
} fsi_candidate_list;

/* A fitted candidate. */
typedef struct {
    void *fit; /* the fitter's own */
    long n_weights;
    fsi_misfit misfit; /* on all the training data, split where its window ends */
} fsi_trial;

/* Each of the two models has one. */
typedef struct {
    /* FSI_FAILED where the data do not suit the candidate. Given an earlier trial, which is left as
     * it is, the fit goes on from there. */
    fsi_status (*fit)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out);
    /* Its model, in the data's own coordinates. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         const fsi_trial *trial, fsi_fit_result *out);
    bool is_readout;
} fsi_fitter;

/* Candidates are judged in rounds, and the best so far lets a later one be given up early. */
typedef enum {
    FSI_QUICK_ROUND,
    FSI_LATER_ROUND,
    FSI_SLOW_ROUND, /* left out where the data need a source */
    FSI_ROUNDS
} fsi_round;

struct fsi_family {
    bool refits_afresh; /* longer data give it a better start, so the last fit tries that too */
    bool has_source;    /* of energy, so that its models can sustain a cycle */
    fsi_round round;
    const char *name;
    const fsi_fitter *fitter;
    const void *setup;   /* what that fitter needs to know of the family */
    double score_factor; /* its errors count this many times in the choice */
    /* Propose its candidates, if it suits the problem. That never depends on the case. */
    fsi_status (*propose)(fsi_candidate_list *list);
    /* NULL without memory. */
    const char *(*describe)(fsi_ctx *ctx, const fsi_candidate *candidate);
};

/* Add a candidate with a copy of its form, unless it is there already or exceeds --latent. */
void fsi_propose(fsi_candidate_list *list, fsi_candidate candidate);
/* Whether the readout model competes for data that only decay. */
bool fsi_readout_may_decay(const fsi_problem *problem);
/* Whether the options leave room for constant coupling, and for damping of this kind. */
bool fsi_allows_constant_coupling(const fsi_problem *problem);
bool fsi_allows_damping(const fsi_problem *problem, bool by_state);

#endif
