/* Running a fitted model through its data, to judge and to finish it; declared in problem.h. */
#include "rom/fit/problem.h"
#include "rom/forecast.h"
#include "shared/numerics/decompose.h"

fsi_status fsi_starts_from_data(fsi_ctx *ctx, const fsi_dataset *data, fsi_fitted *fitted)
{
    FSI_NEW_MAT(ctx, fitted->starts, data->count, fitted->model.p + data->l);
    for (long s = 0; s < data->count; s++)
        fsi_copy(data->l, data->series[s].x.a, fsi_row(fitted->starts, s) + fitted->model.p);
    return FSI_OK;
}

/* From sums of squares and counts, interleaved by component: the RMS of each and the scaled total.
 */
static double summarise(const fsi_dataset *data, const double *sums, double *each)
{
    double total = 0;
    for (long j = 0; j < data->l; j++) {
        each[j] = sqrt(sums[2 * j] / fmax(1, sums[2 * j + 1]));
        total += pow(each[j] / data->scale[j], 2);
    }
    return isnan(total) ? INFINITY : total;
}

fsi_status fsi_misfit_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dataset *head,
                         const fsi_reduction *reduction, const fsi_fitted *fitted, fsi_misfit *out)
{
    const long l = data->l;
    FSI_NEW(ctx, out->head_each, l);
    FSI_NEW(ctx, out->tail_each, l);
    fsi_block *mark = fsi_mark(ctx);
    fsi_runner runner;
    double *q, *x, *sums;
    FSI_TRY(fsi_runner_new(ctx, &fitted->model, &runner));
    FSI_NEW(ctx, q, l);
    FSI_NEW(ctx, x, l);
    FSI_NEW(ctx, sums, 4 * l);
    bool finite = true;
    for (long s = 0; s < data->count; s++) {
        const fsi_samples *series = &data->series[s];
        fsi_runner_start(&runner, fsi_row(fitted->starts, s));
        for (long k = 1; k < series->x.rows && finite; k++) {
            finite = fsi_runner_at(&runner, series->at[k], reduction ? q : x);
            if (reduction) {
                fsi_copy(l, reduction->centre, x);
                fsi_gemv(1, fsi_t(reduction->lift), q, 1, x);
            }
            double *sum = sums + (k < head->series[s].x.rows ? 0 : 2 * l);
            for (long j = 0; j < l; j++)
                if (!isnan(fsi_row(series->x, k)[j])) {
                    sum[2 * j] += pow(x[j] - fsi_row(series->x, k)[j], 2);
                    sum[2 * j + 1]++;
                }
        }
    }
    out->head = finite ? summarise(data, sums, out->head_each) : INFINITY;
    out->tail = finite ? summarise(data, sums + 2 * l, out->tail_each) : INFINITY;
    fsi_release(ctx, mark);
    return FSI_OK;
}

double fsi_hold_last_misfit(const fsi_dataset *data, const fsi_dataset *head)
{
    double total = 0;
    for (long j = 0; j < data->l; j++) {
        double sum = 0, count = 0;
        for (long s = 0; s < data->count; s++) {
            double held = 0;
            for (long k = 0; k < data->series[s].x.rows; k++) {
                const double value = fsi_row(data->series[s].x, k)[j];
                const bool in_head = k < head->series[s].x.rows;
                held = in_head && !isnan(value) ? value : held;
                sum += in_head || isnan(value) ? 0 : pow(value - held, 2);
                count += !in_head && !isnan(value);
            }
        }
        total += sum / fmax(1, count) / pow(data->scale[j], 2);
    }
    return total;
}

/* Up to about 2000 states of the runs through the data, cut to `width` entries. */
static fsi_status visit_states(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fitted *fitted,
                               long width, fsi_mat *states)
{
    double steps = 0;
    for (long s = 0; s < data->count; s++)
        steps += floor(fsi_last_step(&data->series[s])) + 1;
    const long stride = 2 * (long)(steps / 4000) + 1;
    fsi_stepper stepper;
    FSI_TRY(fsi_stepper_new(ctx, &fitted->model, &stepper));
    FSI_NEW_MAT(ctx, *states, (long)steps / stride + data->count, width);
    states->rows = 0;
    for (long s = 0; s < data->count; s++) {
        fsi_stepper_start(&stepper, fsi_row(fitted->starts, s),
                          fsi_row(fitted->starts, s) + fitted->model.p);
        for (long k = 0;
             (double)k <= fsi_last_step(&data->series[s]) && (k == 0 || fsi_step(&stepper)); k++)
            if (k % stride == 0)
                fsi_copy(width, stepper.z, fsi_row(*states, states->rows++));
    }
    return FSI_OK;
}

/* The prior is a square root of the states' covariance. Directions that training never visited
 * keep a hundredth of the spread, so that exact data can still move them. */
fsi_status fsi_set_prior(fsi_ctx *ctx, const fsi_dataset *data, bool with_x, fsi_fitted *fitted)
{
    fsi_model *model = &fitted->model;
    const long width = model->p + (with_x ? model->l : 0);
    fsi_mat states, correlation;
    double *deviation;
    fsi_zero(model->p, model->z_initial);
    for (long s = 0; s < data->count; s++)
        fsi_axpy(model->p, 1 / (double)data->count, fsi_row(fitted->starts, s), model->z_initial);
    fsi_copy(model->l, data->series->x.a, model->x_initial);
    FSI_TRY(visit_states(ctx, data, fitted, width, &states));
    FSI_NEW(ctx, model->prior_mean, width);
    FSI_NEW(ctx, deviation, width);
    fsi_column_moments(
        &(fsi_dataset){.series = &(fsi_samples){.x = states}, .count = 1, .l = width},
        model->prior_mean, deviation);
    for (long k = 0; k < states.rows; k++)
        for (long j = 0; j < width; j++)
            FSI_AT(states, k, j) = deviation[j] > 0
                                       ? (FSI_AT(states, k, j) - model->prior_mean[j]) /
                                             (deviation[j] * sqrt((double)states.rows))
                                       : 0;
    FSI_TRY(fsi_product(ctx, fsi_t(states), states, &correlation));
    fsi_mat_shift(correlation, 1e-4);
    FSI_TRY(fsi_symmetric_power(ctx, correlation, 0.5, 0, &model->prior));
    for (long k = 0; k < width * width; k++)
        model->prior.a[k] *= deviation[k % width];
    return FSI_OK;
}
