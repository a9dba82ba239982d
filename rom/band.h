/* The band about a forecast. */
#ifndef FSI_BAND_H
#define FSI_BAND_H

#include "rom/forecast.h"

/* Bounds meant to hold the share `level` of the truth without its noise,
 * from the model's ensemble. */
fsi_status fsi_forecast_band(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, double level, fsi_trajectory bounds[2]);

#endif
