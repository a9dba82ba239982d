/* A forecast that the caller steps. */
#include "api/models/prediction.h"
#include "api/public/model.h"
#include "api/public/series.h"

struct fsirom_forecast {
    fsi_ctx ctx;
    fsi_runner runner;
    fsi_conditions given; /* with one row of inputs, which each step replaces */
    double u[FSI_MAX_INPUTS], parameters[FSI_MAX_PARAMETERS];
};

static fsi_status take_conditions(fsirom_forecast *f, const fsi_forecaster *model,
                                  const fsirom_conditions *given)
{
    if (given->inputs != model->dynamics.n_inputs ||
        given->parameters != model->dynamics.n_parameters ||
        (given->parameters > 0 && !given->values))
        return FSI_REFUSE(&f->ctx,
                          "the model takes %ld inputs and %ld parameters, and is given %ld and "
                          "%ld; start it with fsirom_forecast_given",
                          model->dynamics.n_inputs, model->dynamics.n_parameters, given->inputs,
                          given->parameters);
    fsi_copy(model->dynamics.n_parameters, given->values, f->parameters);
    f->given = (fsi_conditions){fsi_view(f->u, 1, model->dynamics.n_inputs), f->parameters};
    return FSI_OK;
}

/* The caller gives the inputs, so any keys of a drive keep the values of the first training run. */
static fsi_status make_query(fsirom_forecast *f, const fsi_forecaster *model, fsi_query *out)
{
    *out = (fsi_query){0};
    FSI_NEW(&f->ctx, out->values, model->origin.varied.count);
    fsi_copy(model->origin.varied.count, model->origin.varied.values.a, out->values);
    fsi_copy(model->dynamics.n_parameters, f->parameters, out->values);
    return FSI_OK;
}

/* The given samples are forecast first, which checks them and gives the warnings of any forecast.
 */
static fsi_status begin(fsirom_forecast *f, const fsi_forecaster *model, const fsirom_series *start,
                        const fsirom_conditions *given)
{
    fsi_ctx *ctx = &f->ctx;
    fsi_query query;
    fsi_prediction prediction;
    fsi_prediction_request request = {.model = model,
                                      .steps = FSI_AT_DATA_TIMES,
                                      .query = &query,
                                      .model_name = "the forecast",
                                      .data_name = "the forecast"};
    double *state, *first;
    FSI_TRY(take_conditions(f, model, given));
    FSI_TRY(make_query(f, model, &query));
    FSI_NEW(ctx, first, model->dynamics.l);
    fsi_first_sample(&model->dynamics, f->parameters, first);
    FSI_TRY(fsi_take_series(ctx,
                            start ? start : &(fsirom_series){1, model->dynamics.l, NULL, first, 0},
                            given, &request.data));
    request.data.names = model->origin.names; /* the caller's columns have none */
    request.warmup = request.data.n_times > 1 ? request.data.n_times : 0;
    FSI_TRY(fsi_predict(ctx, &request, &prediction));
    FSI_NEW(ctx, state, model->dynamics.n_state);
    FSI_TRY(fsi_starting_state(ctx, &prediction, state));
    FSI_TRY(fsi_runner_new(ctx, &model->dynamics, &f->runner));
    fsi_copy(model->dynamics.n_inputs, request.data.u, f->u);
    fsi_runner_start(&f->runner, state, &f->given);
    return FSI_OK;
}

fsirom_status fsirom_forecast_given(const fsirom_model *model, const fsirom_series *start,
                                    const fsirom_conditions *given, const fsirom_options *options,
                                    fsirom_forecast **out, fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, options, error);
    if (!*out)
        return FSIROM_FAILED;
    const fsi_status status =
        begin(*out, &model->model, start, given ? given : &(fsirom_conditions){0});
    *out = fsi_handle_finish(*out, status, error);
    return (fsirom_status)status;
}

fsirom_status fsirom_forecast_new(const fsirom_model *model, const fsirom_series *start,
                                  fsirom_forecast **out, fsirom_error *error)
{
    return fsirom_forecast_given(model, start, NULL, NULL, out, error);
}

static fsi_status step(fsirom_forecast *f, const double *u, double *x)
{
    fsi_runner *runner = &f->runner;
    const long inputs = runner->dynamics.n_inputs;
    if (inputs > 0 && (!u || !fsi_all_finite(inputs, u)))
        return FSI_REFUSE(
            &f->ctx,
            "the model is driven, and a step lacks its inputs; give them to fsirom_forecast_drive");
    fsi_copy(inputs, u, f->u);
    if (!fsi_runner_at(runner, (double)(runner->recent.steps + 1), x))
        return FSI_FAIL(&f->ctx, "the forecast blew up; use a certified model");
    return FSI_OK;
}

fsirom_status fsirom_forecast_drive(fsirom_forecast *forecast, const double *u, double *x,
                                    fsirom_error *error)
{
    return fsi_answer(&forecast->ctx, step(forecast, u, x), error);
}

fsirom_status fsirom_forecast_step(fsirom_forecast *forecast, double *x, fsirom_error *error)
{
    return fsirom_forecast_drive(forecast, NULL, x, error);
}

fsirom_status fsirom_forecast_flow(fsirom_forecast *forecast, double *flow, fsirom_error *error)
{
    const fsi_runner *runner = &forecast->runner;
    if (runner->dynamics.flow_size == 0)
        return fsi_answer(
            &forecast->ctx,
            FSI_REFUSE(&forecast->ctx, "the model has no flow; simulate and train with rom.flow"),
            error);
    runner->dynamics.method->observe_flow(runner->run, flow);
    return FSIROM_OK;
}

void fsirom_forecast_free(fsirom_forecast *forecast)
{
    fsi_handle_free(forecast);
}
