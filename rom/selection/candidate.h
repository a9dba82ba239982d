/* The models that the `auto` recipe tries. They come in families; to add one, write a file in
 * families/ and list it in families/families.c. */
#ifndef FSI_ROM_SELECTION_CANDIDATE_H
#define FSI_ROM_SELECTION_CANDIDATE_H

#include "rom/fit/misfit.h"
#include "rom/selection/window.h"

typedef struct fsi_family fsi_family;

typedef struct {
    const fsi_family *family;
    /* Their meaning is the family's. */
    long size, degree;
    unsigned features;
    double ridge;
} fsi_candidate;

enum { FSI_MOST_CANDIDATES = 96 };

typedef struct {
    const fsi_window *window;
    long asked; /* --latent, or 0 */
    fsi_candidate list[FSI_MOST_CANDIDATES];
    long count;
} fsi_menu;

/* A fitted candidate. */
typedef struct {
    void *fit; /* the fitting's own */
    long n_parameters;
    fsi_misfit misfit; /* on all the training data, split where its window ends */
} fsi_trial;

/* A way to fit candidates. */
typedef struct {
    /* FSI_FAILED where the data do not suit the candidate. Given an earlier trial, which is left as
     * it is, the fit goes on from there. */
    fsi_status (*fit)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out);
    /* Its forecaster, in the data's own coordinates. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         const fsi_trial *trial, fsi_forecaster *out);
    bool has_readout;
} fsi_fitting;

/* Candidates are judged in rounds, and the best so far lets a later one be given up early. */
typedef enum {
    FSI_QUICK_ROUND,
    FSI_LATER_ROUND,
    FSI_SLOW_ROUND, /* left out where the data need a source */
    FSI_ROUNDS
} fsi_round;

struct fsi_family {
    bool restarts; /* longer data give it a better start, so the last fit tries that too */
    bool sustains; /* its models have a source */
    fsi_round round;
    const char *name;
    const fsi_fitting *fitting;
    const void *recipe; /* what that way of fitting needs to know of the family */
    double handicap;    /* its errors count this many times in the choice */
    /* Offer its candidates, if it suits the problem. That never depends on the case. */
    fsi_status (*offer)(fsi_ctx *ctx, fsi_menu *menu);
    /* NULL without memory. */
    const char *(*describe)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate);
};

/* Add a candidate of latent size p, unless it is there already or is larger than was asked for. */
void fsi_offer(fsi_menu *menu, fsi_candidate candidate, long p);
/* Whether a readout competes for data that only decay. */
bool fsi_readout_may_decay(const fsi_problem *problem);
/* Whether the options leave room for constant coupling, and for damping of this kind. */
bool fsi_allows_constant_coupling(const fsi_problem *problem);
bool fsi_allows_damping(const fsi_problem *problem, bool by_state);
#endif
