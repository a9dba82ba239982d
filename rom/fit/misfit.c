#include "rom/fit/misfit.h"

#include "rom/forecaster/runner.h"

/* From sums of squares and counts, interleaved by component. */
static double summarise(const fsi_dataset *data, const double *sums)
{
    double total = 0;
    for (long j = 0; j < data->l; j++)
        total += sums[2 * j] / fmax(1, sums[2 * j + 1]) / pow(data->scale[j], 2);
    return isnan(total) ? INFINITY : total;
}

fsi_status fsi_misfit_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dataset *head,
                         const fsi_reduction *reduction, const fsi_dynamics *model, fsi_mat starts,
                         fsi_misfit *out)
{
    const long l = data->l;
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
        fsi_runner_start(&runner, fsi_row(starts, s), &series->given);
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
    out->fitted = finite ? summarise(data, sums) : INFINITY;
    out->held_back = finite ? summarise(data, sums + 2 * l) : INFINITY;
    fsi_release(ctx, mark);
    return FSI_OK;
}

double fsi_scaled_spread(const fsi_dataset *data)
{
    double spread = 0;
    for (long j = 0; j < data->l; j++) {
        double mean, deviation;
        fsi_moments_of_column(data, j, &mean, &deviation);
        spread = hypot(spread, deviation / data->scale[j]);
    }
    return spread;
}
