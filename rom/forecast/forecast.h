/* Running a model through given times. */
#ifndef FSI_ROM_FORECAST_FORECAST_H
#define FSI_ROM_FORECAST_FORECAST_H

#include "rom/data/dataset.h"
#include "rom/forecaster/forecaster.h"
#include "rom/forecaster/runner.h"

typedef struct {
    long steps; /* model steps; negative to follow the times of the data */
    long warmup;
    const double *parameters; /* a value for each of the model's */
} fsi_forecast_plan;

/* Refuse data that do not suit the model. */
fsi_status fsi_check_start(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                           fsi_forecast_plan plan);
/* One series, from the first sample of `start` and any warm-up, with a row of `out` for each of the
 * steps `at`. The first row is that sample. */
fsi_status fsi_forecast_series(fsi_ctx *ctx, fsi_runner *runner, const fsi_samples *start,
                               long warmup, const double *at, fsi_mat out);
/* For callers that step a forecast themselves: the samples of one series, and the state that it
 * starts from. */
fsi_status fsi_forecast_start(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_trajectory *data,
                              long series, fsi_forecast_plan plan, fsi_samples *start,
                              double *state);
/* Forecast every series of `data`. If the model blows up, which only peers and ablations can,
 * later values are NaN and *blew_up is set. */
fsi_status fsi_forecast(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                        fsi_forecast_plan plan, fsi_trajectory *out, bool *blew_up);

/* The flow that goes with that forecast, of a model that has one. */
fsi_status fsi_forecast_flow(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, fsi_trajectory *out);

#endif
