#include "api/models/response_curve.h"

#include "postproc/report/notice_log.h"
#include "rom/parameters/responses.h"
#include "shared/parallel.h"

typedef struct {
    const fsi_prediction_request *request;
    bool starts_from_data;
    fsi_mat rows;
} curve;

static void fill_row(double value, const double *response, double *row)
{
    row[0] = value;
    fsi_copy(FSI_RESPONSE_REGIME, response, row + 1);
}

static fsi_status predict_point(fsi_ctx *ctx, void *job, long index)
{
    const curve *c = job;
    const fsi_forecaster *model = c->request->model;
    fsi_block *mark = fsi_mark(ctx);
    fsi_prediction_request request = *c->request;
    fsi_query query = *request.query;
    fsi_prediction prediction;
    double response[FSI_RESPONSE_COLUMNS];
    FSI_NEW(ctx, query.values, model->origin.varied.count);
    fsi_copy(model->origin.varied.count, request.query->values, query.values);
    query.values[query.listed] = query.list->values[index];
    request.query = &query;
    request.data = fsi_trajectory_series(&c->request->data, 0, 1);
    if (!c->starts_from_data)
        FSI_TRY(fsi_usual_start(ctx, model, query.values, request.steps, &request.data));
    FSI_TRY(fsi_begin_prediction(ctx, &request, &prediction));
    FSI_TRY(fsi_measure_response(ctx, prediction.forecast.time, fsi_series(&prediction.forecast, 0),
                                 model->assessment.response_component, model->dynamics.travels,
                                 response));
    fill_row(query.values[query.listed], response, fsi_row(c->rows, index));
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* The training runs at which the other quantities have the values asked for. */
static fsi_status simulated_points(fsi_ctx *ctx, const fsi_forecaster *model,
                                   const fsi_query *query, fsi_mat *out)
{
    const fsi_mat values = model->origin.varied.values;
    FSI_NEW_MAT(ctx, *out, values.rows, FSI_CURVE_COLUMNS);
    out->rows = 0;
    for (long run = 0; run < values.rows; run++) {
        bool is_on_curve = true;
        for (long j = 0; j < values.cols; j++)
            is_on_curve =
                is_on_curve && (j == query->listed || FSI_AT(values, run, j) == query->values[j]);
        if (is_on_curve)
            fill_row(FSI_AT(values, run, query->listed), fsi_row(model->assessment.responses, run),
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
                           query->sets_drive ? model->origin.varied.count
                                             : model->dynamics.n_parameters);
    }
}

fsi_status fsi_predict_response(fsi_ctx *ctx, const fsi_prediction_request *request,
                                bool starts_from_data, fsi_response_curve *out)
{
    const fsi_forecaster *model = request->model;
    const fsi_query *query = request->query;
    curve c = {.request = request, .starts_from_data = starts_from_data};
    fsi_notice_log log;
    json_t *owner;
    FSI_NEW_MAT(ctx, c.rows, query->list->count, FSI_CURVE_COLUMNS);
    FSI_TRY(fsi_run_jobs(ctx, "forecasting", c.rows.rows, predict_point, &c));
    FSI_TRY(fsi_json_new(ctx, &owner));
    json_t *notices = json_array();
    json_object_set_new(owner, "notices", notices);
    *out =
        (fsi_response_curve){.parameter = model->origin.varied.names[query->listed],
                             .component = model->origin.names[model->assessment.response_component],
                             .warnings = model->assessment.warnings,
                             .notices = notices,
                             .forecast = c.rows};
    fsi_start_notice_log(ctx, notices, &log);
    warn(ctx, request->model_name, model, query);
    fsi_end_notice_log(ctx, &log);
    return simulated_points(ctx, model, query, &out->simulated);
}
