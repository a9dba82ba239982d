/* Levenberg-Marquardt refinement of a dissipative model, over a horizon that grows in stages. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_REFINE_H
#define FSI_ROM_DISSIPATIVE_FITTER_REFINE_H

#include "rom/dissipative/fitter/fitted.h"

/* Appends to the losses. Leaves a model that cannot be stepped as it is. */
fsi_status fsi_refine(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                      fsi_dissipative_fit *fitted);

#endif
