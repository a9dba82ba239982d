/* Fitting the models whose state includes x, so that they need no readout. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_FITTER_H
#define FSI_ROM_DISSIPATIVE_FITTER_FITTER_H

#include "rom/dissipative/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* What is left of a fit once it is finished. */
typedef struct {
    fsi_model model;
    fsi_prior prior;
    fsi_mat starts; /* of the training series */
} fsi_finished;

/* The recipe of such a family. */
typedef struct {
    bool is_reduced; /* it models the reduced coordinates, not x */
    /* A model that nearly fits before any iteration; FSI_FAILED where the data do not suit it. */
    fsi_status (*start)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_fitted *fitted);
    /* Set the parameters, and change what else it wants of the usual plan. */
    fsi_status (*plan)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                       fsi_model *model, bool is_refit, fsi_fit_plan *plan);
    /* Last changes to the model, which is one of x by now. May be NULL. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         fsi_finished *finished);
} fsi_direct_recipe;

extern const fsi_fitting fsi_direct_fitting;

/* Free every weight but the leak, with the coupling in these directions. */
fsi_status fsi_free_all(fsi_ctx *ctx, const fsi_model *model, fsi_mat directions,
                        fsi_parameters *out);
/* Directions for a coupling that may point anywhere. */
fsi_status fsi_all_directions(fsi_ctx *ctx, long l, fsi_mat *directions);

#endif
