#include "shared/numerics/peak.h"

#include <complex.h>
#include <gsl/gsl_fft_real.h>
#include <math.h>

enum { PADDING = 4, REFINEMENTS = 30 };
static const double fewest_periods = 2;

/* Subtract each column's mean and apply a Hann window. Each column becomes a row of the result. */
static fsi_status taper(fsi_ctx *ctx, fsi_mat x, fsi_mat *out)
{
    FSI_CLONE_MAT(ctx, *out, fsi_t(x));
    for (long j = 0; j < x.cols; j++) {
        double *row = fsi_row(*out, j), mean = 0, total = 0;
        for (int pass = 0; pass < 2; pass++)
            for (long k = 0; k < x.rows; k++) {
                const double window = pow(sin(FSI_PI * ((double)k + 0.5) / (double)x.rows), 2);
                if (pass == 0)
                    mean += (row[k] - mean) * window / (total += window);
                else
                    row[k] = (row[k] - mean) * window / total;
            }
    }
    return FSI_OK;
}

static double power_at(fsi_mat tapered, double omega)
{
    const double complex turn = cexp(-I * omega);
    double power = 0;
    for (long j = 0; j < tapered.rows; j++) {
        double complex sum = 0;
        for (long k = 0; k < tapered.cols; k++)
            sum = sum * turn + fsi_row(tapered, j)[k];
        power += creal(sum * conj(sum));
    }
    return power;
}

/* The power at the frequencies 2π k / size, for k below size / 2. */
static fsi_status periodogram(fsi_ctx *ctx, fsi_mat tapered, long size, double **power)
{
    double *line;
    FSI_NEW(ctx, *power, size / 2);
    FSI_NEW(ctx, line, size);
    for (long j = 0; j < tapered.rows; j++) {
        fsi_zero(size, line);
        fsi_copy(tapered.cols, fsi_row(tapered, j), line);
        gsl_fft_real_radix2_transform(line, 1, (size_t)size);
        for (long k = 1; k < size / 2; k++)
            (*power)[k] += line[k] * line[k] + line[size - k] * line[size - k];
    }
    return FSI_OK;
}

/* Locate the peak within one bin, by trisection. */
static fsi_peak refine(fsi_mat tapered, double omega, double bin)
{
    double low = omega - bin, high = omega + bin;
    for (int k = 0; k < REFINEMENTS; k++) {
        const double third = (high - low) / 3;
        if (power_at(tapered, low + third) < power_at(tapered, high - third))
            low += third;
        else
            high -= third;
    }
    return (fsi_peak){(low + high) / 2, power_at(tapered, (low + high) / 2)};
}

static fsi_status find_peak(fsi_ctx *ctx, fsi_mat tapered, double lowest, double highest,
                            fsi_peak *out)
{
    long size = 8, best = 0;
    double *power;
    while (size < PADDING * tapered.cols)
        size *= 2;
    FSI_TRY(periodogram(ctx, tapered, size, &power));
    const double bin = 2 * FSI_PI / (double)size;
    lowest = fmax(lowest, fewest_periods * 2 * FSI_PI / (double)tapered.cols);
    for (long k = (long)(lowest / bin) + 1; k + 1 < size / 2 && (double)k * bin <= highest; k++)
        if (power[k] > power[k - 1] && power[k] >= power[k + 1] && power[k] > power[best])
            best = k;
    *out = best > 0 ? refine(tapered, (double)best * bin, bin) : (fsi_peak){0};
    return FSI_OK;
}

fsi_status fsi_highest_peak(fsi_ctx *ctx, fsi_mat x, double lowest, double highest, fsi_peak *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat tapered;
    FSI_TRY(taper(ctx, x, &tapered));
    FSI_TRY(find_peak(ctx, tapered, lowest, highest, out));
    fsi_release(ctx, mark);
    return FSI_OK;
}
