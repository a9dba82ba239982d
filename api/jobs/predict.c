/* A forecast from a model's file. The results are the "forecast" and any "flow", "lower" and
 * "upper"; or the "table" and the "plot" of a response curve. */
#include "api/jobs/job.h"
#include "api/models/response_curve.h"
#include "rom/assessment/model_warnings.h"
#include "rom/forecast/band.h"
#include "rom/storage/model_file.h"
#include "shared/data/time_units.h"
#include "shared/io/columns.h"
#include "shared/io/flow_file.h"
#include "shared/io/inputs.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

/* The forecast is in the units of the data that it starts from. */
static fsi_status convert_time_unit(fsi_ctx *ctx, const fsi_trajectory *data, fsi_forecaster *model)
{
    const char *units = fsi_format(ctx, "%.*s", (int)strcspn(model->origin.time_units, " "),
                                   model->origin.time_units),
               *since = data->time_units ? strcasestr(data->time_units, " since ") : NULL;
    fsi_trajectory step = {.n_times = 1,
                           .time = &model->dynamics.dt,
                           .time_units = units,
                           .path = "the model"},
                   like = *data;
    FSI_GOT(units);
    if (since)
        FSI_GOT(like.time_units =
                    fsi_format(ctx, "%.*s", (int)(since - data->time_units), data->time_units));
    FSI_TRY(fsi_match_time_units(ctx, &like, &step));
    model->dynamics.dt = *step.time;
    for (long k = 0; k < model->n_members; k++)
        model->members[k].dt = model->dynamics.dt;
    return FSI_OK;
}

static fsi_status read_start(fsi_ctx *ctx, const fsi_options *options, fsi_forecaster *model,
                             const fsi_query *query, fsi_trajectory *data)
{
    const fsi_input_list inputs = {
        model->origin.input_names, query->sets_drive ? 0 : model->dynamics.n_inputs,
        "the model is driven by it, so add it, with a value at every time"};
    FSI_TRY(fsi_read_with_inputs(ctx, fsi_string(options, OPT_FROM), options, &inputs, data));
    FSI_TRY(convert_time_unit(ctx, data, model));
    return fsi_match_columns(ctx, model->origin.names, model->dynamics.l, data);
}

static fsi_status check_request(fsi_ctx *ctx, const fsi_arguments *arguments,
                                const fsi_forecaster *model)
{
    const fsi_options *options = &arguments->options;
    const char *path = arguments->operands[0];
    if (fsi_given(options, OPT_BAND))
        FSI_TRY(fsi_require_ensemble(ctx, path, model));
    if (fsi_given(options, OPT_FROM))
        return FSI_OK;
    if (model->dynamics.n_inputs > 0 && !model->origin.varied.drive)
        return FSI_REFUSE(
            ctx,
            "%s: is driven by the input %.40s; add --from DATA, with a value of it at every time",
            path, model->origin.input_names[0]);
    return model->origin.varied.count > 0 && fsi_int(options, OPT_WARMUP) == 0
               ? FSI_OK
               : fsi_require(ctx, options, OPT_FROM, "fsirom predict");
}

/* `path` is NULL if there was no memory for it. */
static fsi_status write_beside(fsi_ctx *ctx, const fsi_arguments *arguments, const char *kind,
                               const char *path, const fsi_trajectory *trajectory)
{
    FSI_GOT(path);
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_trajectory_write(ctx, path, trajectory));
    fsi_give_result(ctx, arguments, (fsi_result){.kind = kind, .path = path});
    return FSI_OK;
}

static fsi_status write_flow_and_band(fsi_ctx *ctx, const fsi_arguments *arguments,
                                      const char *path, fsi_prediction *p)
{
    p->flow.train_steps = p->forecast.train_steps;
    if (p->has_flow)
        FSI_TRY(write_beside(ctx, arguments, "flow", fsi_flow_path(ctx, path), &p->flow));
    for (int k = 0; p->has_band && k < 2; k++)
        FSI_TRY(write_beside(ctx, arguments, k ? "upper" : "lower", fsi_band_path(ctx, path, k),
                             &p->band[k]));
    return FSI_OK;
}

static fsi_status write_forecast(fsi_ctx *ctx, const fsi_arguments *arguments,
                                 const fsi_prediction_request *request)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_prediction p;
    json_t *facts;
    FSI_TRY(fsi_trajectory_check_path(ctx, path, request->data.n_series));
    FSI_TRY(fsi_predict(ctx, request, &p));
    p.forecast.train_steps = /* the samples that it has seen, in training or in the warm-up */
        fsi_max(fsi_repeats_training(&p) ? request->model->origin.train_steps : 0,
                request->warmup - 1);
    FSI_TRY(fsi_trajectory_write(ctx, path, &p.forecast));
    if (p.blew_up)
        return FSI_FAIL(ctx,
                        "%s: the forecast blew up, and is missing from there on in %s; `fsirom "
                        "info` says whether the model is stable",
                        arguments->operands[0], path);
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "samples", p.forecast.n_times);
    fsi_json_count(facts, "series", p.forecast.n_series);
    fsi_give_result(ctx, arguments, (fsi_result){.kind = "forecast", .path = path, .facts = facts});
    return write_flow_and_band(ctx, arguments, path, &p);
}

static fsi_status name_response_files(fsi_ctx *ctx, const fsi_arguments *arguments,
                                      const char **table, const char **page)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    if (!fsi_has_extension(path, ".csv") && !fsi_has_extension(path, ".html"))
        return FSI_REFUSE(ctx,
                          "%s: several values give a response curve, which is a table and a plot; "
                          "end the name in .csv",
                          path);
    if (fsi_given(&arguments->options, OPT_BAND))
        return FSI_REFUSE(ctx,
                          "--band: a response curve has none; give one value, or leave it out");
    const int stem = (int)(strrchr(path, '.') - path);
    FSI_GOT(*table =
                fsi_has_extension(path, ".csv") ? path : fsi_format(ctx, "%.*s.csv", stem, path));
    FSI_GOT(*page =
                fsi_has_extension(path, ".html") ? path : fsi_format(ctx, "%.*s.html", stem, path));
    FSI_TRY(fsi_protect_inputs(ctx, arguments, *table));
    return fsi_protect_inputs(ctx, arguments, *page);
}

static fsi_status write_response(fsi_ctx *ctx, const fsi_arguments *arguments,
                                 const fsi_prediction_request *request)
{
    fsi_response_curve curve;
    const char *table, *page;
    json_t *facts;
    FSI_TRY(name_response_files(ctx, arguments, &table, &page));
    FSI_TRY(fsi_predict_response(ctx, request, fsi_given(&arguments->options, OPT_FROM), &curve));
    FSI_TRY(fsi_write_response_table(ctx, table, &curve));
    FSI_TRY(fsi_write_response_page(ctx, page, &curve));
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_text(ctx, facts, "component", curve.component);
    fsi_json_text(ctx, facts, "parameter", curve.parameter);
    fsi_json_count(facts, "values", curve.forecast.rows);
    fsi_give_result(ctx, arguments, (fsi_result){.kind = "table", .path = table, .facts = facts});
    fsi_give_result(ctx, arguments, (fsi_result){.kind = "plot", .path = page});
    return FSI_OK;
}

static fsi_status predict(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    const char *where = arguments->operands[0];
    const bool has_data = fsi_given(options, OPT_FROM);
    fsi_forecaster model;
    fsi_query query;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, fsi_string(options, OPT_OUTPUT)));
    FSI_TRY(fsi_model_read(ctx, where, &model));
    FSI_TRY(fsi_make_query(ctx, where, &model, options, has_data, &query));
    FSI_TRY(check_request(ctx, arguments, &model));
    fsi_prediction_request request = {
        .model = &model,
        .steps = fsi_int_or(options, OPT_FORECAST_STEPS,
                            has_data ? FSI_AT_DATA_TIMES : model.origin.train_steps),
        .warmup = fsi_int(options, OPT_WARMUP),
        .query = &query,
        .with_flow = true,
        .band_level = fsi_real_or(options, OPT_BAND, 0),
        .model_name = where};
    FSI_TRY(has_data ? read_start(ctx, options, &model, &query, &request.data)
                     : fsi_usual_start(ctx, &model, query.values, request.steps, &request.data));
    request.data_name = has_data ? request.data.path : fsi_string(options, OPT_OUTPUT);
    fsi_warn_of_model(ctx, where, &model);
    return query.list ? write_response(ctx, arguments, &request)
                      : write_forecast(ctx, arguments, &request);
}

const fsi_job_spec fsi_job_predict = {.name = "predict",
                                      .least_operands = 1,
                                      .most_operands = 1,
                                      .flags = FSI_FLAGS(OPT_OUTPUT, OPT_FROM, OPT_PARAMETER,
                                                         OPT_FORECAST_STEPS, OPT_WARMUP, OPT_BAND),
                                      .reads_data = true,
                                      .run = predict};
