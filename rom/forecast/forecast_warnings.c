#include "rom/forecast/forecast_warnings.h"

#include "rom/forecast/input_checksum.h"
#include "rom/forecast/known_starts.h"

/* How far outside the training data is far, in widths of their range. */
static const double far_outside = 0.5;
static const double stronger_input = 1.5; /* times the largest of training */
/* The components of a field or a body share a unit, and none counts as narrower than this share of
 * the widest. */
static const double min_width = 0.25;
enum { MAX_COLUMNS_APART = 32 };
/* An error matters if it is this many times the training error, and this share of the motion. */
static const double times_training = 3, noticeable = 0.03;

static double width_of(const fsi_forecaster *model, long j)
{
    return FSI_AT(model->assessment.range, 1, j) - FSI_AT(model->assessment.range, 0, j);
}

static double narrowest_width(const fsi_forecaster *model)
{
    double widest = 0;
    for (long j = 0; j < model->dynamics.l; j++)
        widest = fmax(widest, width_of(model, j));
    return model->origin.is_points || model->dynamics.l > MAX_COLUMNS_APART ? min_width * widest
                                                                            : 1e-9 * widest;
}

/* The first sample that is far outside, and its component; false if there is none. */
static bool find_stray(const fsi_forecaster *model, const fsi_trajectory *forecast, long s, long *k,
                       long *j)
{
    const fsi_mat range = model->assessment.range;
    const double narrowest = narrowest_width(model);
    for (*k = 0; *k < forecast->n_times; ++*k)
        for (*j = 0; *j < model->dynamics.l; ++*j) {
            const double drift = model->dynamics.drift
                                     ? model->dynamics.drift[*j] *
                                           (forecast->time[*k] - forecast->time[0]) /
                                           model->dynamics.dt
                                     : 0,
                         value = fsi_sample(forecast, s, *k)[*j] - drift,
                         outside = fmax(FSI_AT(range, 0, *j) - value, value - FSI_AT(range, 1, *j));
            if (outside > far_outside * fmax(width_of(model, *j), narrowest))
                return true;
        }
    return false;
}

static void warn_of_range(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                          const fsi_trajectory *forecast)
{
    const fsi_mat range = model->assessment.range;
    long s = 0, k = 0, j = 0;
    while (range.a && s < forecast->n_series && !find_stray(model, forecast, s, &k, &j))
        s++;
    if (!range.a || s == forecast->n_series)
        return;
    fsi_notice(ctx,
               "%s: the forecast %s far outside the training data: at t = %g, %.40s is %.4g, and "
               "training saw %.4g to %.4g. %s",
               where, k == 0 ? "starts" : "wanders", forecast->time[k], forecast->names[j],
               fsi_sample(forecast, s, k)[j], FSI_AT(range, 0, j), FSI_AT(range, 1, j),
               k == 0 ? "Check the units, or train on data that cover this start"
                      : "Do not trust it from there on, or train on data that go as far");
}

static bool matters(const fsi_forecaster *model, double normalised_error)
{
    return normalised_error >
           fmax(times_training * model->assessment.training.normalised, noticeable);
}

/* Series that start at one sample with different velocities cannot be told apart by it. */
static bool is_ambiguous(const fsi_forecaster *model, long known)
{
    fsi_dynamics others = model->dynamics;
    const fsi_mat samples = model->dynamics.known.samples;
    others.known.samples = fsi_rows(samples, known + 1, samples.rows - known - 1);
    return fsi_known_start(&others, fsi_row(samples, known)) >= 0;
}

static bool is_shared_start(const fsi_forecaster *model, const double *sample,
                            const double *parameters)
{
    fsi_ctx scratch = {0};
    double *usual = fsi_alloc(&scratch, model->dynamics.l, sizeof *usual);
    bool same = usual != NULL;
    if (usual)
        fsi_first_sample(&model->dynamics, parameters, usual);
    for (long j = 0; same && j < model->dynamics.l; j++)
        same = fabs(sample[j] - usual[j]) < model->dynamics.known.tolerance[j];
    fsi_release(&scratch, NULL);
    return same;
}

static bool starts_as_in_training(const fsi_forecaster *model, const double *sample,
                                  const double *parameters)
{
    if (model->dynamics.shares_start)
        return is_shared_start(model, sample, parameters);
    const long known = fsi_known_start(&model->dynamics, sample);
    if (model->dynamics.known.samples.rows == 0) /* a file of format 1 */
        return memcmp(sample, model->dynamics.x_initial,
                      (size_t)model->dynamics.l * sizeof *sample) == 0;
    return known >= 0 && !is_ambiguous(model, known);
}

/* Over the first samples, normalised as the training error is. NaN if that is not known. */
static double error_over(const fsi_forecaster *model, const fsi_trajectory *data, long samples,
                         const fsi_trajectory *forecast)
{
    const fsi_error_size training = model->assessment.training;
    double squares = 0, count = 0;
    for (long s = 0; s < data->n_series; s++)
        for (long i = model->dynamics.l; i < samples * model->dynamics.l; i++) {
            const double error = fsi_sample(forecast, s, 0)[i] - fsi_sample(data, s, 0)[i];
            squares += isnan(error) ? 0 : error * error;
            count += !isnan(error);
        }
    return sqrt(squares / count) / training.rms * training.normalised;
}

/* How many of the data's first samples are at the forecast's times. */
static long shared_samples(const fsi_forecaster *model, const fsi_trajectory *data,
                           const fsi_trajectory *forecast)
{
    long k = 0;
    while (k < fsi_min(data->n_times, forecast->n_times) &&
           fabs(forecast->time[k] - data->time[k]) < 1e-3 * model->dynamics.dt)
        k++;
    return k;
}

/* Runs at different parameters often share their first sample. */
static bool departs_from_training(const fsi_forecaster *model, const fsi_trajectory *data,
                                  const fsi_trajectory *forecast)
{
    const fsi_trajectory first = fsi_trajectory_series(data, 0, 1);
    const long samples =
        fsi_min(model->origin.train_steps + 1, shared_samples(model, data, forecast));
    return 2 * samples > model->origin.train_steps &&
           matters(model, error_over(model, &first, samples, forecast) /
                              sqrt((double)fsi_max(1, model->dynamics.known.samples.rows)));
}

bool fsi_are_training_data(const fsi_forecaster *model, const fsi_trajectory *data,
                           const double *parameters, const fsi_trajectory *forecast)
{
    return starts_as_in_training(model, data->x, parameters) &&
           fsi_is_given_as_in_training(model, data, parameters) &&
           !departs_from_training(model, data, forecast);
}

static void warn_of_cold_start(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                               const fsi_trajectory *data, const double *parameters)
{
    bool all_known = true;
    for (long s = 0; s < data->n_series; s++)
        all_known = all_known && starts_as_in_training(model, fsi_sample(data, s, 0), parameters);
    if (!all_known &&
        (model->dynamics.shares_start || matters(model, model->assessment.cold_start_error)))
        fsi_notice(
            ctx,
            "%s: one sample does not show how these data are moving, and the model does not know "
            "this start from training, so the forecast may be wrong from its first step; "
            "add --warmup K, with K samples that cover about a period",
            where);
}

/* The warm-up has chosen the best state, so the error that remains is the model's own. */
static void warn_of_warmup(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                           const fsi_trajectory *data, long warmup, const fsi_trajectory *forecast)
{
    const double error = error_over(model, data, warmup, forecast);
    if (matters(model, error))
        fsi_notice(ctx,
                   "%s: the model misses the warm-up samples by %.3g%% of the motion in training, "
                   "where it missed by %.3g%%; "
                   "these data are noisier or come from another system, so check the forecast, or "
                   "train on data like them",
                   where, 100 * error, 100 * model->assessment.training.normalised);
}

static void warn_of_inputs(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                           const fsi_trajectory *data)
{
    const fsi_mat range = model->assessment.input_range;
    for (long j = 0; j < range.cols; j++) {
        const double least = FSI_AT(range, 0, j), most = FSI_AT(range, 1, j),
                     middle = (least + most) / 2;
        double farthest = middle;
        for (long k = 0; k < data->n_series * data->n_times; k++)
            if (fabs(data->u[k * data->n_inputs + j] - middle) > fabs(farthest - middle))
                farthest = data->u[k * data->n_inputs + j];
        if (fabs(farthest - middle) > stronger_input * (most - middle))
            fsi_notice(ctx,
                       "%s: the input %.40s reaches %.4g, far outside the %.4g to %.4g of "
                       "training; check its unit, or train on inputs as strong",
                       where, model->origin.input_names[j], farthest, least, most);
    }
}

void fsi_warn_of_forecast(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model,
                          const fsi_trajectory *data, fsi_forecast_plan plan,
                          const fsi_trajectory *forecast)
{
    if (plan.warmup <= 1)
        warn_of_cold_start(ctx, where, model, data, plan.parameters);
    else if (plan.warmup <= shared_samples(model, data, forecast))
        warn_of_warmup(ctx, where, model, data, plan.warmup, forecast);
    if (plan.warmup <= 1 && starts_as_in_training(model, data->x, plan.parameters) &&
        model->dynamics.n_parameters == 0 &&
        fsi_is_given_as_in_training(model, data, plan.parameters) &&
        departs_from_training(model, data, forecast))
        fsi_notice(ctx,
                   "%s: starts where a training series did, and then moves otherwise; the forecast "
                   "is that of the training series. If its velocity differs, add --warmup K; if a "
                   "parameter does, train on data like these",
                   where);
    if (!model->dynamics.travels)
        warn_of_range(ctx, where, model, forecast);
    warn_of_inputs(ctx, where, model, data);
}
