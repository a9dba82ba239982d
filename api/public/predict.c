#include "api/models/prediction.h"
#include "api/public/model.h"

static const char *const where = "the forecast";

static fsi_status check_request(fsi_ctx *ctx, const fsi_forecaster *model, const fsirom_request *r,
                                const fsirom_band *band)
{
    const double arrays = band ? 9 : 3; /* of the forecast's size, held at once */
    if (r->samples < 1 || r->known < 0 || r->known > r->samples || (r->known > 0 && !r->start))
        return FSI_REFUSE(ctx,
                          "%s: has %ld samples, of which %ld are to be known; ask for at least as "
                          "many as are given",
                          where, r->samples, r->known);
    if (r->known == 0 && model->origin.varied.count == 0)
        return FSI_REFUSE(ctx, "%s: has no start; give its first sample", where);
    if (r->u && model->dynamics.n_inputs == 0)
        return FSI_REFUSE(ctx, "%s: the model takes no inputs; leave them out", where);
    if (band && !(band->lower && band->upper))
        return FSI_REFUSE(ctx, "%s: its band has no arrays to fill; give lower and upper", where);
    return fsi_check_memory(
        ctx, arrays * (double)sizeof(double) * (double)r->samples * (double)(model->dynamics.l + 2),
        where);
}

/* The known samples, and missing values after them. */
static fsi_status lay_out(fsi_ctx *ctx, const fsi_forecaster *model, const fsirom_request *r,
                          const fsi_query *query, fsi_trajectory *data)
{
    FSI_TRY(fsi_blank_series(ctx, model, r->samples, data));
    fsi_copy(r->time ? r->samples : 0, r->time, data->time);
    fsi_copy(r->known * model->dynamics.l, r->start, data->x);
    if (r->known == 0)
        fsi_first_sample(&model->dynamics, query->values, data->x);
    FSI_TRY(fsi_trajectory_check(ctx, data));
    if (query->sets_drive && r->u)
        return FSI_REFUSE(ctx, "%s: has both inputs and keys of the drive; give one of them",
                          where);
    if (query->sets_drive)
        return FSI_OK;
    if (model->dynamics.n_inputs > 0 &&
        !(r->u && fsi_all_finite(r->samples * model->dynamics.n_inputs, r->u)))
        return FSI_REFUSE(ctx, "%s: the model is driven by %.40s; give the inputs at every sample",
                          where, model->origin.input_names[0]);
    data->n_inputs = model->dynamics.n_inputs;
    data->input_names = model->origin.input_names;
    data->u = (double *)r->u;
    return FSI_OK;
}

/* As the flags of `fsirom predict`, so that they have the same limits. */
static fsi_status take_flags(fsi_ctx *ctx, const fsirom_request *r, const fsirom_band *band,
                             fsi_options *options)
{
    if (r->parameters)
        FSI_TRY(
            fsi_option_set(ctx, options, OPT_PARAMETER, r->parameters, FSI_BY_USER, "parameters"));
    if (!band)
        return FSI_OK;
    const char *level = fsi_format(ctx, "%.17g", band->level);
    FSI_GOT(level);
    return fsi_option_set(ctx, options, OPT_BAND, level, FSI_BY_USER, "band");
}

static fsi_status predict(fsi_ctx *ctx, const fsi_forecaster *model, const fsirom_request *r,
                          const fsirom_options *given, double *x, const fsirom_band *band)
{
    fsi_options *options;
    fsi_query query;
    fsi_prediction prediction;
    FSI_TRY(check_request(ctx, model, r, band));
    FSI_TRY(fsi_take_options(ctx, given, &options));
    FSI_TRY(take_flags(ctx, r, band, options));
    FSI_TRY(fsi_make_query(ctx, where, model, options, r->u != NULL, &query));
    if (query.list)
        return FSI_REFUSE(ctx, "%s: has several values of %.40s; give one", where,
                          query.list->name);
    fsi_prediction_request request = {.model = model,
                                      .steps = FSI_AT_DATA_TIMES,
                                      .warmup = r->known > 1 ? r->known : 0,
                                      .query = &query,
                                      .band_level = band ? band->level : 0,
                                      .model_name = where,
                                      .data_name = where};
    FSI_TRY(lay_out(ctx, model, r, &query, &request.data));
    FSI_TRY(fsi_predict(ctx, &request, &prediction));
    const long size = r->samples * model->dynamics.l;
    fsi_copy(size, prediction.forecast.x, x);
    if (prediction.blew_up)
        return FSI_FAIL(ctx, "the forecast blew up; use a certified model");
    if (band) {
        fsi_copy(size, prediction.band[0].x, band->lower);
        fsi_copy(size, prediction.band[1].x, band->upper);
    }
    return FSI_OK;
}

fsirom_status fsirom_predict_band(const fsirom_model *model, const fsirom_request *request,
                                  const fsirom_options *options, double *x, const fsirom_band *band,
                                  fsirom_error *error)
{
    fsi_ctx *ctx = fsi_handle_new(sizeof *ctx, options, error);
    if (!ctx)
        return FSIROM_FAILED;
    ctx->stop = request->stop;
    const fsirom_status status =
        fsi_answer(ctx, predict(ctx, &model->model, request, options, x, band), error);
    fsi_handle_free(ctx);
    return status;
}

fsirom_status fsirom_predict(const fsirom_model *model, const fsirom_request *request,
                             const fsirom_options *options, double *x, fsirom_error *error)
{
    return fsirom_predict_band(model, request, options, x, NULL, error);
}
