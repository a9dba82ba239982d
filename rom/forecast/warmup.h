/* The start of a forecast. */
#ifndef FSI_ROM_FORECAST_WARMUP_H
#define FSI_ROM_FORECAST_WARMUP_H

#include "rom/forecast/known_starts.h"

/* The state from which to forecast a series: the most probable one given its first `warmup`
 * samples. Without any, it is that of fsi_state_from_sample. */
fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_samples *series,
                             long warmup, double *state);

#endif
