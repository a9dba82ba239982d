/* Running a model through given times. */
#ifndef FSI_FORECAST_H
#define FSI_FORECAST_H

#include "rom/fit/dataset.h"
#include "rom/model/step.h"

/* Keeps the last four steps of x, or of any array that goes with it, for samples between steps. */
typedef struct {
    fsi_mat ring;
    long steps;
} fsi_recent;

static inline double *fsi_recent_row(const fsi_recent *recent, long step)
{
    return fsi_row(recent->ring, step % 4);
}

void fsi_recent_at(const fsi_recent *recent, const fsi_between *between, double *out);

typedef struct {
    fsi_stepper stepper;
    fsi_recent recent;
} fsi_runner;

fsi_status fsi_runner_new(fsi_ctx *ctx, const fsi_model *model, fsi_runner *out);
/* `state` is (z, x). */
void fsi_runner_start(fsi_runner *runner, const double *state);
/* Go on to `at` steps, which never falls, and set x there. False if the model has blown up. */
bool fsi_runner_at(fsi_runner *runner, double at, double *x);

/* The state from which to forecast a series: its first sample with the model's own latent state,
 * or, with `warmup` > 0, the most probable one given that many samples. */
fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_model *model, const fsi_samples *series,
                             long warmup, double *state);

typedef struct {
    long steps; /* model steps; negative to follow the times of the data */
    long warmup;
} fsi_forecast_plan;

/* Refuse data that do not suit the model. */
fsi_status fsi_check_start(fsi_ctx *ctx, const fsi_model *model, const fsi_trajectory *data,
                           fsi_forecast_plan plan);
/* Forecast every series of `data`. If the model blows up, which only peers and ablations can,
 * later values are NaN and *blew_up is set. */
fsi_status fsi_forecast(fsi_ctx *ctx, const fsi_model *model, const fsi_trajectory *data,
                        fsi_forecast_plan plan, fsi_trajectory *out, bool *blew_up);
/* Bounds meant to hold the share `level` of the truth, from the model's ensemble. */
fsi_status fsi_forecast_band(fsi_ctx *ctx, const fsi_model *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, double level, fsi_trajectory bounds[2]);

#endif
