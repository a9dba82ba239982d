#include "cli/cli.h"
#include "cli/commands/response.h"
#include "rom/assessment/model_warnings.h"
#include "rom/forecast/band.h"
#include "rom/forecast/forecast_warnings.h"
#include "rom/parameters/query.h"
#include "rom/storage/model_file.h"
#include "shared/data/time_units.h"
#include "shared/io/columns.h"
#include "shared/io/flow_file.h"
#include "shared/io/inputs.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

static fsi_status write_band(fsi_ctx *ctx, const fsi_arguments *arguments,
                             const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_trajectory bounds[2];
    FSI_TRY(
        fsi_forecast_band(ctx, model, data, plan, fsi_real(&arguments->options, OPT_BAND), bounds));
    for (int k = 0; k < 2; k++) {
        const char *name = fsi_band_path(ctx, path, k);
        FSI_GOT(name);
        FSI_TRY(fsi_protect_inputs(ctx, arguments, name));
        FSI_TRY(fsi_trajectory_write(ctx, name, &bounds[k]));
        printf("%s: %s edge of the band\n", name, k ? "upper" : "lower");
    }
    return FSI_OK;
}

/* The forecast is in the units of the data that it starts from. */
static fsi_status restate_step(fsi_ctx *ctx, const fsi_trajectory *data, fsi_forecaster *model)
{
    const char *units =
                   fsi_format(ctx, "%.*s", (int)strcspn(model->time_units, " "), model->time_units),
               *since = data->time_units ? strcasestr(data->time_units, " since ") : NULL;
    fsi_trajectory step = {.n_times = 1,
                           .time = &model->dt,
                           .time_units = units,
                           .path = "the model"},
                   like = *data;
    FSI_GOT(units);
    if (since)
        FSI_GOT(like.time_units =
                    fsi_format(ctx, "%.*s", (int)(since - data->time_units), data->time_units));
    FSI_TRY(fsi_match_time_units(ctx, &like, &step));
    model->dt = *step.time;
    for (long k = 0; k < model->n_members; k++)
        model->members[k].dt = model->dt;
    return FSI_OK;
}

static fsi_status read_start(fsi_ctx *ctx, const fsi_options *options, fsi_forecaster *model,
                             const fsi_query *query, fsi_trajectory *data)
{
    const fsi_input_list inputs = {
        model->input_names, query->sets_drive ? 0 : model->n_inputs,
        "the model is driven by it, so add it, with a value at every time"};
    FSI_TRY(fsi_read_with_inputs(ctx, fsi_string(options, OPT_FROM), options, &inputs, data));
    FSI_TRY(restate_step(ctx, data, model));
    return fsi_match_columns(ctx, model->names, model->l, data);
}

static fsi_status check_request(fsi_ctx *ctx, const fsi_arguments *arguments,
                                const fsi_forecaster *model)
{
    const fsi_options *options = &arguments->options;
    const char *path = arguments->operands[0];
    if (fsi_given(options, OPT_BAND) && model->n_members == 0)
        return FSI_REFUSE(
            ctx, "%s: has no ensemble, which --band needs; train it with --ensemble 16", path);
    if (fsi_given(options, OPT_FROM))
        return FSI_OK;
    if (model->n_inputs > 0 && !model->varied.drive)
        return FSI_REFUSE(
            ctx,
            "%s: is driven by the input %.40s; add --from DATA, with a value of it at every time",
            path, model->input_names[0]);
    return model->varied.count > 0 && fsi_int(options, OPT_WARMUP) == 0
               ? FSI_OK
               : fsi_require(ctx, options, OPT_FROM, "fsirom predict");
}

static fsi_status write_flow(fsi_ctx *ctx, const fsi_arguments *arguments,
                             const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, long train_steps)
{
    const char *path = fsi_flow_path(ctx, fsi_string(&arguments->options, OPT_OUTPUT));
    fsi_trajectory flow;
    FSI_GOT(path);
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_forecast_flow(ctx, model, data, plan, &flow));
    flow.train_steps = train_steps;
    FSI_TRY(fsi_trajectory_write(ctx, path, &flow));
    printf("%s: its flow\n", path);
    return FSI_OK;
}

static fsi_status write_forecast(fsi_ctx *ctx, const fsi_arguments *arguments,
                                 const fsi_forecaster *model, const fsi_trajectory *data,
                                 fsi_forecast_plan plan)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_trajectory forecast;
    bool blew_up;
    FSI_TRY(fsi_trajectory_check_path(ctx, path, data->n_series));
    FSI_TRY(fsi_forecast(ctx, model, data, plan, &forecast, &blew_up));
    forecast.train_steps = /* the samples that it has seen, in training or in the warm-up */
        fsi_max(fsi_are_training_data(model, data, plan.parameters, &forecast) ? model->train_steps
                                                                               : 0,
                plan.warmup - 1);
    FSI_TRY(fsi_trajectory_write(ctx, path, &forecast));
    fsi_warn_of_forecast(ctx, fsi_given(&arguments->options, OPT_FROM) ? data->path : path, model,
                         data, plan, &forecast);
    if (blew_up)
        return FSI_FAIL(ctx,
                        "%s: the forecast blew up, and is missing from there on in %s; `fsirom "
                        "info` says whether the model is stable",
                        arguments->operands[0], path);
    printf("%s: %ld samples of %ld series\n", path, forecast.n_times, forecast.n_series);
    if (model->flow_size > 0)
        FSI_TRY(write_flow(ctx, arguments, model, data, plan, forecast.train_steps));
    return fsi_given(&arguments->options, OPT_BAND) ? write_band(ctx, arguments, model, data, plan)
                                                    : FSI_OK;
}

static fsi_status predict(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    const char *where = arguments->operands[0];
    const bool has_data = fsi_given(options, OPT_FROM);
    fsi_forecaster model;
    fsi_query query;
    fsi_trajectory data;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, fsi_string(options, OPT_OUTPUT)));
    FSI_TRY(fsi_model_read(ctx, where, &model));
    FSI_TRY(fsi_make_query(ctx, where, &model, options, has_data, &query));
    FSI_TRY(check_request(ctx, arguments, &model));
    const fsi_forecast_plan plan = {
        .steps = fsi_int_or(options, OPT_FORECAST_STEPS, has_data ? -1 : model.train_steps),
        .warmup = fsi_int(options, OPT_WARMUP),
        .parameters = query.values};
    FSI_TRY(has_data ? read_start(ctx, options, &model, &query, &data)
                     : fsi_usual_start(ctx, &model, query.values, plan.steps, &data));
    fsi_warn_of_model(ctx, where, &model);
    if (query.list)
        return fsi_write_response(ctx, arguments, &model, &query, plan, &data);
    if (query.sets_drive)
        FSI_TRY(fsi_apply_drive(ctx, &model, query.values, &data));
    fsi_warn_of_query(ctx, where, &model, &query);
    return write_forecast(ctx, arguments, &model, &data, plan);
}

const fsi_command fsi_predict_command = {
    .name = "predict",
    .usage = "MODEL [--from DATA] [--parameter NAME=V] -o FILE",
    .summary = "Forecast with a model, from the first sample of some data or at given parameters",
    .least = 1,
    .most = 1,
    .flags =
        FSI_FLAGS(OPT_OUTPUT, OPT_FROM, OPT_PARAMETER, OPT_FORECAST_STEPS, OPT_WARMUP, OPT_BAND),
    .reads_data = true,
    .run = predict};
