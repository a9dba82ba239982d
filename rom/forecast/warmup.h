/* The start of a forecast. */
#ifndef FSI_ROM_FORECAST_WARMUP_H
#define FSI_ROM_FORECAST_WARMUP_H

#include "rom/data/dataset.h"
#include "rom/forecaster/forecaster.h"

/* The training series that started at this sample, or −1. */
long fsi_known_start(const fsi_forecaster *model, const double *sample);
/* Record the starts of the training series. Without `states`, they are the model's own. */
fsi_status fsi_remember_starts(fsi_ctx *ctx, const fsi_dataset *data, const fsi_mat *states,
                               fsi_forecaster *model);
/* The state from which to forecast a series. That is the model's own for its first sample: the
 * fitted one if training started there too. Or, with `warmup` > 0, the most probable one given that
 * many samples. */
fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_samples *series,
                             long warmup, double *state);

#endif
