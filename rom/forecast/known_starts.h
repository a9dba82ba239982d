/* The first samples of the training series, at which a forecast takes the state that was fitted. */
#ifndef FSI_ROM_FORECAST_KNOWN_STARTS_H
#define FSI_ROM_FORECAST_KNOWN_STARTS_H

#include "rom/data/dataset.h"
#include "rom/forecaster/dynamics.h"

/* The training series that started at this sample, or −1. */
long fsi_known_start(const fsi_dynamics *model, const double *sample);
/* Record the starts of the training series. Without `states`, they are the model's own. */
fsi_status fsi_remember_starts(fsi_ctx *ctx, const fsi_dataset *data, const fsi_mat *states,
                               fsi_dynamics *model);
/* The state for the first sample of a series: the fitted one if training started there too, and
 * otherwise the model's guess. */
fsi_status fsi_state_from_sample(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_samples *series,
                                 double *state);

#endif
