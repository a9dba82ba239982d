#include "rom/assessment/assess.h"

#include "rom/assessment/behaviour.h"
#include "rom/fit/misfit.h"
#include "rom/forecast/forecast.h"
#include "rom/parameters/responses.h"
#include "shared/data/trivial.h"

/* Warm-up divides by the noise, so it is at least these shares of the mean noise and of x. */
static const double min_noise = 1e-3, round_off = 1e-9;
/* A forecast has failed once its error over a twentieth of the series passes this share of the
 * data's spread. */
static const double failure = 0.3;
enum { STRETCHES = 20 };
/* White noise mimics a systematic variance of about its own over √N. This many times that is
 * discounted. */
static const double standard_errors = 2;

typedef struct {
    fsi_error_sums tail, whole;
    double horizon; /* in steps; infinite if it never failed */
} measurement;

static fsi_status new_measurement(fsi_ctx *ctx, long l, measurement *out)
{
    out->horizon = INFINITY;
    FSI_TRY(fsi_error_sums_new(ctx, l, &out->tail));
    return fsi_error_sums_new(ctx, l, &out->whole);
}

static void add_rows(const fsi_error_sums *sums, fsi_mat data, fsi_mat forecast, long first,
                     long end)
{
    fsi_add_errors(sums, fsi_rows(data, first, end - first),
                   fsi_rows(forecast, first, end - first));
}

static double find_horizon(const fsi_dataset *data, const fsi_samples *series, fsi_mat forecast,
                           double spread)
{
    const long rows = series->x.rows, stretch = 1 + rows / STRETCHES;
    double sum = 0;
    for (long k = 1; k < rows; k++) {
        for (long j = 0; j < data->l; j++) {
            const double error =
                (FSI_AT(forecast, k, j) - FSI_AT(series->x, k, j)) / data->scale[j];
            sum += isnan(FSI_AT(series->x, k, j)) ? 0 : error * error;
        }
        sum -= sum / (double)stretch;
        if (!(sqrt(sum / (double)stretch) <= failure * spread))
            return series->at[k - 1];
    }
    return INFINITY;
}

static fsi_status measure(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dynamics *model,
                          measurement *out)
{
    const double spread = fsi_scaled_spread(data);
    fsi_runner runner;
    FSI_TRY(new_measurement(ctx, data->l, out));
    FSI_TRY(fsi_runner_new(ctx, model, &runner));
    FSI_EACH_SERIES (series, data) {
        const long rows = series->x.rows, head = fsi_samples_before_holdout(rows);
        fsi_block *mark = fsi_mark(ctx);
        fsi_mat forecast;
        FSI_NEW_MAT(ctx, forecast, rows, data->l);
        FSI_TRY(fsi_forecast_series(ctx, &runner, series, 0, series->at, forecast));
        add_rows(&out->tail, series->x, forecast, head, rows);
        add_rows(&out->whole, series->x, forecast, 1, rows);
        out->horizon = fmin(out->horizon, find_horizon(data, series, forecast, spread));
        fsi_release(ctx, mark);
    }
    return FSI_OK;
}

static fsi_status try_trivial(fsi_ctx *ctx, const fsi_dataset *data, fsi_trivial kind,
                              fsi_error_size *error)
{
    fsi_error_sums sums;
    FSI_TRY(fsi_error_sums_new(ctx, data->l, &sums));
    FSI_EACH_SERIES (series, data) {
        const long rows = series->x.rows, head = fsi_samples_before_holdout(rows);
        fsi_block *mark = fsi_mark(ctx);
        fsi_mat forecast;
        FSI_NEW_MAT(ctx, forecast, rows, data->l);
        fsi_forecast_trivially(kind, series->at, series->x, head, forecast);
        add_rows(&sums, series->x, forecast, head, rows);
        fsi_release(ctx, mark);
    }
    *error = fsi_size_of_errors(&sums);
    return FSI_OK;
}

static fsi_status find_best_trivial(fsi_ctx *ctx, const fsi_dataset *data, fsi_assessment *out)
{
    for (fsi_trivial kind = 0; kind < FSI_TRIVIAL_KINDS; kind++) {
        fsi_error_size error;
        FSI_TRY(try_trivial(ctx, data, kind, &error));
        if (kind == FSI_LAST_SAMPLE)
            out->hold_last = error;
        if (kind == FSI_LAST_SAMPLE || error.rms < out->trivial.rms) {
            out->trivial = error;
            out->trivial_name = fsi_trivial_names[kind];
        }
    }
    return FSI_OK;
}

/* Of the inputs, or of x without any drift, like the states that it is compared with. */
static fsi_status find_range(fsi_ctx *ctx, const fsi_dataset *data, bool of_inputs, fsi_mat *range)
{
    FSI_NEW_MAT(ctx, *range, 2, of_inputs ? data->n_inputs : data->l);
    double *least = fsi_row(*range, 0), *most = fsi_row(*range, 1);
    for (long j = 0; j < range->cols; j++) {
        least[j] = INFINITY;
        most[j] = -INFINITY;
    }
    FSI_EACH_SERIES (series, data) {
        const fsi_mat values = of_inputs ? series->given.u : series->x;
        for (long k = 0; k < values.rows; k++)
            for (long j = 0; j < range->cols; j++) {
                least[j] = fmin(least[j], FSI_AT(values, k, j));
                most[j] = fmax(most[j], FSI_AT(values, k, j));
            }
    }
    return FSI_OK;
}

static double mean_of(const fsi_error_sums *sums, const double *sum, long j)
{
    return fmin(sum[j] / fmax(1, sums->count[j]), 1e200);
}

static fsi_status find_noise(fsi_ctx *ctx, const fsi_dataset *data, const fsi_error_sums *fit,
                             fsi_dynamics *model, fsi_assessment *out)
{
    FSI_NEW(ctx, model->noise, model->l);
    FSI_NEW(ctx, out->white_noise, model->l);
    for (long j = 0; j < model->l; j++) {
        model->noise[j] = sqrt(mean_of(fit, fit->squares, j));
        out->white_noise[j] = fmin(model->noise[j], sqrt(mean_of(fit, fit->white_noise, j)));
    }
    const double mean = sqrt(fsi_dot(model->l, model->noise, model->noise) / (double)model->l);
    for (long j = 0; j < model->l; j++) {
        const double least = fmax(min_noise * mean * fmin(1, data->scale[j]),
                                  round_off * fabs(model->x_initial[j]) + 1e-100);
        model->noise[j] = fmax(model->noise[j], least);
    }
    return FSI_OK;
}

/* The variance of column j that is not white. */
static double systematic(const fsi_error_sums *sums, long j)
{
    const double white = mean_of(sums, sums->white_noise, j),
                 doubt = standard_errors / sqrt(fmax(1, sums->count[j]));
    return fmax(0, mean_of(sums, sums->squares, j) - (1 + doubt) * white);
}

static fsi_status assess_held_back(fsi_ctx *ctx, const fsi_dataset *data,
                                   const fsi_dynamics *validation, const measurement *final,
                                   fsi_assessment *out)
{
    measurement earlier;
    FSI_TRY(measure(ctx, data, validation, &earlier));
    out->held_back = fsi_size_of_errors(&earlier.tail);
    out->horizon = isfinite(earlier.horizon) ? earlier.horizon * data->dt : NAN;
    FSI_NEW(ctx, out->systematic_error, data->l);
    for (long j = 0; j < data->l; j++)
        out->systematic_error[j] =
            sqrt(fmax(systematic(&earlier.tail, j), systematic(&final->whole, j)));
    return find_best_trivial(ctx, data, out);
}

/* One series in motion shows nothing of how its velocity goes with its position. */
static fsi_status assess_cold_start(fsi_ctx *ctx, const fsi_problem *problem, fsi_dynamics model,
                                    double *error)
{
    measurement cold;
    *error = INFINITY;
    if (problem->data.count == 1 && !problem->at_rest)
        return FSI_OK;
    model.known = (fsi_known_starts){0};
    FSI_TRY(measure(ctx, &problem->as_given, &model, &cold));
    *error = fsi_size_of_errors(&cold.whole).normalised;
    return FSI_OK;
}

fsi_status fsi_assess(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *trained,
                      fsi_assessment *out)
{
    const fsi_dataset *data = &problem->as_given;
    fsi_dynamics *model = &trained->final.dynamics;
    measurement final;
    *out = fsi_unassessed();
    out->is_by_column = problem->is_scaled;
    out->flow_error = trained->final.flow_error;
    out->unseen = trained->unseen;
    FSI_TRY(measure(ctx, data, model, &final));
    out->training = fsi_size_of_errors(&final.whole);
    out->horizon = isfinite(final.horizon) ? final.horizon * data->dt : NAN;
    FSI_TRY(assess_cold_start(ctx, problem, *model, &out->cold_start_error));
    FSI_TRY(find_range(ctx, &problem->data, false, &out->range));
    FSI_TRY(find_range(ctx, &problem->data, true, &out->input_range));
    FSI_TRY(find_noise(ctx, data, &final.whole, model, out));
    if (trained->validation.dynamics.method)
        FSI_TRY(assess_held_back(ctx, data, &trained->validation.dynamics, &final, out));
    FSI_TRY(fsi_find_behaviour(ctx, problem, model, out));
    return fsi_measure_responses(ctx, problem, out);
}
