/* The band about a forecast. */
#ifndef FSI_ROM_FORECAST_BAND_H
#define FSI_ROM_FORECAST_BAND_H

#include "rom/forecast/forecast.h"

/* Bounds meant to hold the share `level` of the truth without its noise,
 * from the model's ensemble. */
fsi_status fsi_forecast_band(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, double level, fsi_trajectory bounds[2]);
/* NAME.lower.EXTENSION for edge 0 and NAME.upper.EXTENSION for 1; NULL without memory. */
const char *fsi_band_path(fsi_ctx *ctx, const char *forecast, int edge);
/* Whether the forecast lies midway between the bounds, as it does in its own band. */
bool fsi_is_band_of(const fsi_trajectory bounds[2], const fsi_trajectory *forecast);

#endif
