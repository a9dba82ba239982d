#include "cli/commands/response.h"

#include "postproc/report/notice_log.h"
#include "postproc/report/response_page.h"
#include "rom/parameters/survey.h"
#include "shared/parallel.h"
#include "shared/text/files.h"

typedef struct {
    const fsi_forecaster *model;
    const fsi_query *query;
    fsi_forecast_plan plan;
    const fsi_trajectory *data;
    bool has_own_start; /* from --from */
    fsi_mat rows;
} curve;

static void fill_row(double value, const double *response, double *row)
{
    row[0] = value;
    fsi_copy(FSI_RESPONSE_REGIME, response, row + 1);
}

static fsi_status answer(fsi_ctx *ctx, void *job, long index)
{
    const curve *c = job;
    const fsi_forecaster *model = c->model;
    fsi_block *mark = fsi_mark(ctx);
    fsi_forecast_plan plan = c->plan;
    fsi_trajectory data = fsi_trajectory_series(c->data, 0, 1), forecast;
    double *values, response[FSI_RESPONSE_COLUMNS];
    bool blew_up;
    FSI_NEW(ctx, values, model->varied.count);
    fsi_copy(model->varied.count, c->query->values, values);
    values[c->query->listed] = c->query->list->values[index];
    plan.parameters = values;
    if (!c->has_own_start)
        FSI_TRY(fsi_usual_start(ctx, model, values, plan.steps, &data));
    if (c->query->sets_drive)
        FSI_TRY(fsi_apply_drive(ctx, model, values, &data));
    FSI_TRY(fsi_forecast(ctx, model, &data, plan, &forecast, &blew_up));
    FSI_TRY(fsi_measure_response(ctx, forecast.time, fsi_series(&forecast, 0), model->responding,
                                 model->travels, response));
    fill_row(values[c->query->listed], response, fsi_row(c->rows, index));
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* The training runs at which the other quantities have the values asked for. */
static fsi_status simulated_points(fsi_ctx *ctx, const fsi_forecaster *model,
                                   const fsi_query *query, fsi_mat *out)
{
    const fsi_mat values = model->varied.values;
    FSI_NEW_MAT(ctx, *out, values.rows, FSI_CURVE_COLUMNS);
    out->rows = 0;
    for (long run = 0; run < values.rows; run++) {
        bool is_on_curve = true;
        for (long j = 0; j < values.cols; j++)
            is_on_curve =
                is_on_curve && (j == query->listed || FSI_AT(values, run, j) == query->values[j]);
        if (is_on_curve)
            fill_row(FSI_AT(values, run, query->listed), fsi_row(model->responses, run),
                     fsi_row(*out, out->rows++));
    }
    return FSI_OK;
}

/* Of the ends of the list, and of each change of regime within it. */
static void warn(fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                 const fsi_query *query)
{
    double *value = &query->values[query->listed], ends[2] = {INFINITY, -INFINITY};
    for (long k = 0; k < query->list->count; k++) {
        *value = query->list->values[k];
        ends[0] = fmin(ends[0], *value);
        ends[1] = fmax(ends[1], *value);
        fsi_warn_of_regimes(ctx, where, model, query->values);
    }
    for (int k = 0; k < 2; k++) {
        *value = ends[k];
        fsi_warn_of_values(ctx, where, model, query->values,
                           query->sets_drive ? model->varied.count : model->n_parameters);
    }
}

static fsi_status name_outputs(fsi_ctx *ctx, const fsi_arguments *arguments, const char **table,
                               const char **page)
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

fsi_status fsi_write_response(fsi_ctx *ctx, const fsi_arguments *arguments,
                              const fsi_forecaster *model, const fsi_query *query,
                              fsi_forecast_plan plan, fsi_trajectory *data)
{
    curve c = {model, query, plan, data, .has_own_start = fsi_given(&arguments->options, OPT_FROM)};
    fsi_response_curve shown = {.parameter = model->varied.names[query->listed],
                                .component = model->names[model->responding],
                                .warnings = model->assessment.warnings};
    fsi_notice_log log;
    const char *table, *page;
    json_t *facts;
    FSI_TRY(name_outputs(ctx, arguments, &table, &page));
    FSI_NEW_MAT(ctx, c.rows, query->list->count, FSI_CURVE_COLUMNS);
    FSI_TRY(fsi_run_jobs(ctx, "forecasting", c.rows.rows, answer, &c));
    FSI_TRY(simulated_points(ctx, model, query, &shown.simulated));
    FSI_TRY(fsi_json_new(ctx, &facts));
    json_object_set_new(facts, "notices", json_array());
    shown.notices = fsi_json_at(facts, "notices");
    fsi_start_notice_log(ctx, fsi_json_at(facts, "notices"), &log);
    warn(ctx, arguments->operands[0], model, query);
    fsi_end_notice_log(ctx, &log);
    shown.forecast = c.rows;
    FSI_TRY(fsi_write_response_table(ctx, table, &shown));
    FSI_TRY(fsi_write_response_page(ctx, page, &shown));
    printf("%s: the response of %s at %ld values of %s\nplot: %s\n", table, shown.component,
           c.rows.rows, shown.parameter, page);
    return FSI_OK;
}
