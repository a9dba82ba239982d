#include "rom/selection/validation_errors.h"

#include "rom/forecast/forecast.h"
#include "rom/parameters/responses.h"
#include "shared/numerics/decompose.h"

enum { WARMUP_SHARE = 10, MAX_WARMUP = 200 }; /* for a run with a start of its own */

static fsi_status normalised_error(fsi_ctx *ctx, const fsi_problem *problem, fsi_mat data,
                                   fsi_mat forecast, double *error)
{
    fsi_error_sums sums;
    data.rows = forecast.rows = fsi_min(data.rows, forecast.rows);
    if (problem->travels) { /* the distance is judged on its own */
        FSI_CLONE_MAT(ctx, data, data);
        FSI_CLONE_MAT(ctx, forecast, forecast);
        fsi_remove_translation(data);
        fsi_remove_translation(forecast);
    }
    FSI_TRY(fsi_error_sums_new(ctx, data.cols, &sums));
    fsi_add_errors(&sums, data, forecast);
    *error = problem->is_scaled ? fsi_size_of_errors(&sums).by_column
                                : fsi_size_of_errors(&sums).normalised;
    return FSI_OK;
}

/* Weights that are exact for a linear dependence, and as far as possible on the nearest runs. */
static fsi_status interpolation_weights(fsi_ctx *ctx, const fsi_window *others, const double *at,
                                        fsi_mat *weights)
{
    const fsi_run_values *varied = &others->problem->varied;
    fsi_mat A, unit;
    FSI_NEW_MAT(ctx, A, 1 + varied->count, others->data.count);
    FSI_NEW_MAT(ctx, unit, A.rows, 1);
    unit.a[0] = 1;
    for (long s = 0; s < A.cols; s++) {
        const double *values = others->data.series[s].given.parameters,
                     nearness = pow(fsi_scaled_distance(varied, values, at) + 1e-2, -2);
        FSI_AT(A, 0, s) = nearness;
        for (long j = 0; j < varied->count; j++) {
            double range[2];
            fsi_value_range(varied, j, range);
            FSI_AT(A, 1 + j, s) =
                range[1] > range[0] ? nearness * (values[j] - at[j]) / (range[1] - range[0]) : 0;
        }
    }
    FSI_TRY(fsi_least_squares(ctx, A, unit, 1e-10, weights));
    for (long s = 0; s < A.cols; s++)
        FSI_AT(*weights, s, 0) *= FSI_AT(A, 0, s);
    return FSI_OK;
}

static fsi_status interpolation_error(fsi_ctx *ctx, const fsi_window *others,
                                      const fsi_samples *series, double *error)
{
    fsi_mat weights, truth, blend, x;
    FSI_TRY(interpolation_weights(ctx, others, series->given.parameters, &weights));
    FSI_TRY(fsi_resample(ctx, series, &truth));
    FSI_NEW_MAT(ctx, blend, truth.rows, truth.cols);
    for (long s = 0; s < others->data.count; s++) {
        fsi_block *mark = fsi_mark(ctx);
        FSI_TRY(fsi_resample(ctx, &others->data.series[s], &x));
        blend.rows = fsi_min(blend.rows, x.rows);
        fsi_mat_add(FSI_AT(weights, s, 0), fsi_rows(x, 0, blend.rows), 1, blend);
        fsi_release(ctx, mark);
    }
    return normalised_error(ctx, others->problem, truth, blend, error);
}

/* NaN if the data lack the quantity, and 1 if only the forecast does. */
static double miss(const double *data, const double *forecast, int column)
{
    return isnan(data[column])       ? NAN
           : isnan(forecast[column]) ? 1
                                     : fabs(forecast[column] / data[column] - 1);
}

static fsi_status compare_responses(fsi_ctx *ctx, const fsi_problem *problem,
                                    const fsi_samples *series, fsi_mat forecast, bool may_cycle,
                                    fsi_unseen_errors *out)
{
    const long component = fsi_responding_component(&problem->data);
    double data[FSI_RESPONSE_COLUMNS], predicted[FSI_RESPONSE_COLUMNS];
    FSI_TRY(fsi_measure_response(ctx, series->at, series->x, component, problem->travels, data));
    FSI_TRY(
        fsi_measure_response(ctx, series->at, forecast, component, problem->travels, predicted));
    out->period = may_cycle ? miss(data, predicted, FSI_RESPONSE_PERIOD) : NAN;
    out->amplitude = isnan(out->period) ? NAN : miss(data, predicted, FSI_RESPONSE_AMPLITUDE);
    out->distance = miss(data, predicted, FSI_RESPONSE_DISTANCE);
    return FSI_OK;
}

fsi_status fsi_errors_at_unseen_run(fsi_ctx *ctx, const fsi_window *others,
                                    const fsi_dynamics *model, const fsi_samples *series,
                                    fsi_unseen_errors *out)
{
    const fsi_problem *problem = others->problem;
    const long warmup =
        problem->shares_start ? 0 : fsi_min(series->x.rows / WARMUP_SHARE + 1, MAX_WARMUP);
    fsi_samples start = *series;
    fsi_runner runner;
    fsi_mat forecast;
    FSI_NEW_MAT(ctx, forecast, series->x.rows, model->l);
    if (problem->shares_start) { /* as a user without the run would start */
        FSI_NEW_MAT(ctx, start.x, 1, model->l);
        model->method->first_sample(model, series->given.parameters, start.x.a);
    }
    FSI_TRY(fsi_runner_new(ctx, model, &runner));
    FSI_TRY(fsi_forecast_series(ctx, &runner, &start, warmup, series->at, forecast));
    out->runs = 1;
    FSI_TRY(normalised_error(ctx, problem, series->x, forecast, &out->normalised));
    FSI_TRY(interpolation_error(ctx, others, series, &out->interpolated));
    return compare_responses(ctx, problem, series, forecast, model->has_source, out);
}
