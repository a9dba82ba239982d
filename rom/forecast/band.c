/* Three things are unknown: the weights, which the members of the ensemble vary; the start, which
 * varies because each member is given the first samples with new noise; and what the model lacks,
 * which is the part of the held-back error that is not white. Their variances add. */
#include "rom/forecast/band.h"

#include "rom/forecast/known_starts.h"
#include "shared/numerics/random.h"

#include <gsl/gsl_cdf.h>
#include <string.h>

/* A known start needs none, since each member has fitted its own. */
static void add_noise(const fsi_forecaster *model, long warmup, fsi_random *random,
                      const fsi_trajectory *data)
{
    for (long s = 0; model->assessment.white_noise && s < data->n_series; s++) {
        double *x = fsi_sample(data, s, 0);
        const long samples = warmup > 0 ? warmup : fsi_known_start(&model->dynamics, x) < 0;
        for (long i = 0; i < samples * model->dynamics.l; i++)
            x[i] += model->assessment.white_noise[i % model->dynamics.l] * fsi_normal(random);
    }
}

static fsi_status add_member(fsi_ctx *ctx, const fsi_forecaster *model, long k,
                             const fsi_trajectory *data, fsi_forecast_plan plan,
                             const double *centre, double *variance)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_random random = fsi_random_seeded(k, FSI_STREAM_BAND);
    fsi_trajectory noisy, forecast;
    fsi_forecaster member = *model;
    bool blew_up;
    member.dynamics = model->members[k];
    FSI_TRY(fsi_trajectory_window(ctx, data, 0, data->n_times, &noisy));
    add_noise(model, plan.warmup, &random, &noisy);
    FSI_TRY(fsi_forecast(ctx, &member, &noisy, plan, &forecast, &blew_up));
    for (long i = 0; i < forecast.n_series * forecast.n_times * forecast.n_dof; i++)
        variance[i] += pow(forecast.x[i] - centre[i], 2) / (double)model->n_members;
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_forecast_band(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan, double level, fsi_trajectory bounds[2])
{
    bool blew_up;
    /* Both bounds start as the forecast. */
    FSI_TRY(fsi_forecast(ctx, model, data, plan, &bounds[0], &blew_up));
    FSI_TRY(fsi_trajectory_window(ctx, &bounds[0], 0, bounds[0].n_times, &bounds[1]));
    const long size = bounds->n_series * bounds->n_times * bounds->n_dof;
    fsi_block *mark = fsi_mark(ctx);
    double *variance;
    FSI_NEW(ctx, variance, size);
    for (long k = 0; k < model->n_members; k++)
        FSI_TRY(add_member(ctx, model, k, data, plan, bounds[0].x, variance));
    /* Student's quantile, since a few members only estimate the variance. */
    const double sigmas = gsl_cdf_tdist_Pinv((1 + level) / 2, (double)model->n_members);
    for (long i = 0; i < size; i++) {
        const double half =
            sigmas *
            sqrt(variance[i] + pow(model->assessment.systematic_error[i % model->dynamics.l], 2));
        bounds[0].x[i] -= half;
        bounds[1].x[i] += half;
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

const char *fsi_band_path(fsi_ctx *ctx, const char *forecast, int edge)
{
    const char *dot = strrchr(forecast, '.'), *extension = dot ? dot : strchr(forecast, '\0');
    return fsi_format(ctx, "%.*s.%s%s", (int)(extension - forecast), forecast,
                      edge ? "upper" : "lower", extension);
}

bool fsi_is_band_of(const fsi_trajectory bounds[2], const fsi_trajectory *forecast)
{
    const double round_off = 1e-9;
    for (int k = 0; k < 2; k++)
        if (bounds[k].n_times != forecast->n_times || bounds[k].n_dof != forecast->n_dof)
            return false;
    for (long i = 0; i < forecast->n_times * forecast->n_dof; i++) {
        const double lower = bounds[0].x[i], upper = bounds[1].x[i];
        if (fabs(lower + upper - 2 * forecast->x[i]) > round_off * (fabs(lower) + fabs(upper)))
            return false;
    }
    return true;
}
