/* Fitting a candidate of the dissipative model. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_FITTER_H
#define FSI_ROM_DISSIPATIVE_FITTER_FITTER_H

#include "rom/dissipative/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* A fitted model, with all that changes when its coordinates do. */
typedef struct {
    fsi_dissipative model;
    fsi_prior prior;
    fsi_mat starts; /* of the training series */
} fsi_finished;

/* What the fitter needs of a family. */
typedef struct {
    bool is_reduced; /* it models the reduced coordinates, not x */
    /* A model that nearly fits before any iteration; FSI_FAILED where the data do not suit it. */
    fsi_status (*start)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted);
    /* List the unknowns, and change anything else in the usual plan. */
    fsi_status (*plan)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                       fsi_dissipative *model, bool is_refit, fsi_fit_plan *plan);
    /* Last changes to the model, which is one of x by now. May be NULL. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         fsi_finished *finished);
} fsi_dissipative_setup;

extern const fsi_fitter fsi_dissipative_fitter;

/* Make every weight but the leak an unknown, with the coupling in these directions. */
fsi_status fsi_all_unknowns(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            fsi_unknowns *out);
/* Directions for a coupling that may point anywhere. */
fsi_status fsi_all_directions(fsi_ctx *ctx, long l, fsi_mat *directions);

#endif
