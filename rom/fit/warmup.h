/* The start of a forecast. */
#ifndef FSI_WARMUP_H
#define FSI_WARMUP_H

#include "rom/fit/dataset.h"
#include "rom/forecaster.h"

/* The state from which to forecast a series: its first sample with the model's own latent state,
 * or, with `warmup` > 0, the most probable one given that many samples. */
fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_samples *series,
                             long warmup, double *state);

#endif
