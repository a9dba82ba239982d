#include "rom/fit/misfit.h"

#include "rom/runner.h"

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
                         const fsi_reduction *reduction, const fsi_forecaster *model,
                         fsi_mat starts, fsi_misfit *out)
{
    const long l = data->l;
    FSI_NEW(ctx, out->head_each, l);
    FSI_NEW(ctx, out->tail_each, l);
    fsi_block *mark = fsi_mark(ctx);
    fsi_runner runner;
    double *q, *x, *sums;
    FSI_TRY(fsi_runner_new(ctx, model, &runner));
    FSI_NEW(ctx, q, l);
    FSI_NEW(ctx, x, l);
    FSI_NEW(ctx, sums, 4 * l);
    bool finite = true;
    for (long s = 0; s < data->count; s++) {
        const fsi_samples *series = &data->series[s];
        fsi_runner_start(&runner, fsi_row(starts, s));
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
