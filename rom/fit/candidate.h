/* The models that the `auto` recipe tries. They come in families; to add one, write a file in
 * families/ and list it in families/families.c. */
#ifndef FSI_CANDIDATE_H
#define FSI_CANDIDATE_H

#include "rom/fit/fitted.h"
#include "rom/fit/hankel.h"
#include "rom/fit/problem.h"
#include "rom/fit/reduce.h"

/* The training data in the forms that candidates need, whole or without the held-back end. */
typedef struct {
    const fsi_problem *problem;
    const fsi_reduction *reduction;
    fsi_dataset data, reduced;
    fsi_hankel hankel; /* of the reduced data */
    fsi_mat modes;     /* of the displacements, where the force is known */
} fsi_window;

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

/* What is left of a fit once it is finished. */
typedef struct {
    fsi_model model;
    fsi_prior prior;
    fsi_mat starts; /* of the training series */
} fsi_finished;

struct fsi_family {
    const char *name;
    bool is_reduced; /* it models the reduced coordinates, not x */
    double handicap; /* its errors count this many times in the choice */
    /* Offer its candidates, if it suits the problem. That never depends on the case. */
    fsi_status (*offer)(fsi_ctx *ctx, fsi_menu *menu);
    /* A model that nearly fits before any iteration; FSI_FAILED where the data do not suit it. */
    fsi_status (*start)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_fitted *fitted);
    /* Set the parameters, and change what else it wants of the usual plan. */
    fsi_status (*plan)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                       fsi_model *model, bool is_refit, fsi_fit_plan *plan);
    /* Last changes to the model, which is one of x by now. May be NULL. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         fsi_finished *finished);
    /* NULL without memory. */
    const char *(*describe)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate);
};

/* Add a candidate of latent size p, unless it is there already or is larger than was asked for. */
void fsi_offer(fsi_menu *menu, fsi_candidate candidate, long p);
/* Whether the options leave room for constant coupling, and for damping of this kind. */
bool fsi_allows_constant_coupling(const fsi_problem *problem);
bool fsi_allows_damping(const fsi_problem *problem, bool by_state);
/* Free every weight but the leak, with the coupling in these directions. */
fsi_status fsi_free_all(fsi_ctx *ctx, const fsi_model *model, fsi_mat directions,
                        fsi_parameters *out);
/* Directions for a coupling that may point anywhere. */
fsi_status fsi_all_directions(fsi_ctx *ctx, long l, fsi_mat *directions);

/* Start and refine it. A refit takes an earlier fit further instead. */
fsi_status fsi_fit_candidate(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                             bool is_refit, fsi_fitted *fitted, fsi_fit_plan *plan);
/* The forecaster of a fit, in the data's own coordinates. The fit is left as it is. */
fsi_status fsi_finish_candidate(fsi_ctx *ctx, const fsi_window *window,
                                const fsi_candidate *candidate, const fsi_fitted *fitted,
                                const fsi_fit_plan *plan, fsi_forecaster *out);

#endif
