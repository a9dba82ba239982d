#include "api/models/prediction.h"

#include "rom/forecast/band.h"
#include "rom/forecast/forecast_warnings.h"

static fsi_forecast_plan plan_of(const fsi_prediction_request *request)
{
    return (fsi_forecast_plan){.steps = request->steps,
                               .warmup = request->warmup,
                               .parameters = request->query ? request->query->values : NULL};
}

fsi_status fsi_require_ensemble(fsi_ctx *ctx, const char *model_name, const fsi_forecaster *model)
{
    if (model->n_members == 0)
        return FSI_REFUSE(ctx,
                          "%s: has no ensemble, which --band needs; train it with --ensemble 16",
                          model_name);
    return FSI_OK;
}

fsi_status fsi_begin_prediction(fsi_ctx *ctx, const fsi_prediction_request *request,
                                fsi_prediction *out)
{
    const fsi_forecaster *model = request->model;
    const fsi_query *query = request->query;
    *out = (fsi_prediction){.request = *request};
    fsi_trajectory *data = &out->request.data;
    if (request->band_level > 0)
        FSI_TRY(fsi_require_ensemble(ctx, request->model_name, model));
    if (query && query->sets_drive)
        FSI_TRY(fsi_apply_drive(ctx, model, query->values, data));
    if (query)
        fsi_warn_of_query(ctx, request->model_name, model, query);
    return fsi_forecast(ctx, model, data, plan_of(request), &out->forecast, &out->blew_up);
}

fsi_status fsi_complete_prediction(fsi_ctx *ctx, fsi_prediction *prediction)
{
    const fsi_prediction_request *request = &prediction->request;
    const fsi_forecaster *model = request->model;
    const fsi_trajectory *data = &request->data;
    const fsi_forecast_plan plan = plan_of(request);
    fsi_warn_of_forecast(ctx, request->data_name, model, data, plan, &prediction->forecast);
    if (prediction->blew_up)
        return FSI_OK;
    prediction->has_flow = request->with_flow && model->dynamics.flow_size > 0;
    prediction->has_band = request->band_level > 0;
    if (prediction->has_flow)
        FSI_TRY(fsi_forecast_flow(ctx, model, data, plan, &prediction->flow));
    if (prediction->has_band)
        FSI_TRY(fsi_forecast_band(ctx, model, request->band_data ? request->band_data : data, plan,
                                  request->band_level, prediction->band));
    return FSI_OK;
}

fsi_status fsi_predict(fsi_ctx *ctx, const fsi_prediction_request *request, fsi_prediction *out)
{
    FSI_TRY(fsi_begin_prediction(ctx, request, out));
    return fsi_complete_prediction(ctx, out);
}

bool fsi_repeats_training(const fsi_prediction *prediction)
{
    const fsi_prediction_request *request = &prediction->request;
    return fsi_are_training_data(request->model, &request->data, plan_of(request).parameters,
                                 &prediction->forecast);
}

fsi_status fsi_starting_state(fsi_ctx *ctx, const fsi_prediction *prediction, double *state)
{
    const fsi_prediction_request *request = &prediction->request;
    fsi_samples start;
    return fsi_forecast_start(ctx, &request->model->dynamics, &request->data, 0, plan_of(request),
                              &start, state);
}
