/* The reasons not to trust one forecast of a model, in words that say what to do. */
#ifndef FSI_ROM_FORECAST_FORECAST_WARNINGS_H
#define FSI_ROM_FORECAST_FORECAST_WARNINGS_H

#include "rom/forecast/forecast.h"

/* Notices on the start, the warm-up and the course of a forecast. They start with `where`. Of the
 * data, only the samples that the forecast has used are read. */
void fsi_warn_of_forecast(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                          const fsi_trajectory *data, fsi_forecast_plan plan,
                          const fsi_trajectory *forecast);
/* Whether the first series is one that the model was trained on, as far as can be told. */
bool fsi_are_training_data(const fsi_forecaster *model, const fsi_trajectory *data,
                           const double *parameters, const fsi_trajectory *forecast);

#endif
