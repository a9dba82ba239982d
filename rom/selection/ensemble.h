/* Refits of a model to resampled data, whose spread shows how well the data determine it. */
#ifndef FSI_ROM_SELECTION_ENSEMBLE_H
#define FSI_ROM_SELECTION_ENSEMBLE_H

#include "rom/selection/candidate.h"

/* Give `out` the members that --ensemble asks for. */
fsi_status fsi_fit_ensemble(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            const fsi_trial *fitted, fsi_trained *out);

#endif
