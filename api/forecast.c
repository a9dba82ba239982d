#include "rom/forecast.h"
#include "api/handle.h"
#include "rom/fit/warmup.h"
#include "rom/runner.h"

struct fsirom_forecast {
    fsi_ctx ctx;
    fsi_runner runner;
    fsi_conditions given;
};

static fsi_status begin(fsirom_forecast *f, const fsi_forecaster *model, const fsirom_series *start)
{
    fsi_ctx *ctx = &f->ctx;
    fsi_trajectory data;
    double *at, *state;
    FSI_TRY(fsi_take_series(
        ctx, start ? start : &(fsirom_series){1, model->l, NULL, model->x_initial, 0}, &data));
    const fsi_forecast_plan plan = {.steps = -1, .warmup = data.n_times > 1 ? data.n_times : 0};
    data.names = model->names; /* the caller's columns have none */
    FSI_TRY(fsi_check_start(ctx, model, &data, plan));
    FSI_NEW(ctx, at, data.n_times);
    FSI_NEW(ctx, state, model->n_state);
    FSI_TRY(fsi_steps_at(ctx, data.time, data.n_times, model->dt, at));
    FSI_TRY(fsi_initial_state(ctx, model, &(fsi_samples){.x = fsi_series(&data, 0), .at = at},
                              plan.warmup, state));
    FSI_TRY(fsi_runner_new(ctx, model, &f->runner));
    fsi_runner_start(&f->runner, state, &f->given);
    return FSI_OK;
}

fsirom_status fsirom_forecast_new(const fsirom_model *model, const fsirom_series *start,
                                  fsirom_forecast **out, fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, NULL, error);
    if (!*out)
        return FSIROM_FAILED;
    const fsi_status status = begin(*out, &model->model, start);
    *out = fsi_handle_finish(*out, status, error);
    return (fsirom_status)status;
}

fsirom_status fsirom_forecast_step(fsirom_forecast *forecast, double *x, fsirom_error *error)
{
    fsi_runner *runner = &forecast->runner;
    if (fsi_runner_at(runner, (double)(runner->recent.steps + 1), x))
        return FSIROM_OK;
    return fsi_answer(&forecast->ctx,
                      FSI_FAIL(&forecast->ctx, "the forecast blew up; use a certified model"),
                      error);
}

void fsirom_forecast_free(fsirom_forecast *forecast)
{
    fsi_handle_free(forecast);
}
