/* Fitting a candidate of the dissipative model. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_FITTER_H
#define FSI_ROM_DISSIPATIVE_FITTER_FITTER_H

#include "rom/dissipative/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* What the fitter needs of a family. */
typedef struct {
    bool is_reduced;         /* it models the POD coordinates, not x */
    bool fits_first_samples; /* where they are measurements, and so are noisy */
    bool converges_fully;    /* in the last fit */
    /* A model that nearly fits before any iteration; FSI_FAILED where the data do not suit it. */
    fsi_status (*start)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted);
    /* Changes to the usual plan, in which a model of the POD coordinates has all its weights
     * unknown, and another has none. May be NULL. */
    fsi_status (*plan)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                       fsi_dissipative *model, fsi_fit_plan *plan);
    /* Last changes to the model, which is one of x by now. May be NULL. */
    fsi_status (*finish)(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         fsi_dissipative_fit *finished);
} fsi_dissipative_setup;

extern const fsi_fitter fsi_dissipative_fitter;

/* Make every weight but the leak an unknown, with the coupling in these directions. */
fsi_status fsi_all_unknowns(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            fsi_unknowns *out);

#endif
