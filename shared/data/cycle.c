#include "shared/data/cycle.h"

#include <math.h>

enum { MOST_DIVISOR = 8, MOST_COLUMNS = 8, REFINEMENTS = 40, POINTS_IN_A_PERIOD = 200 };
/* A motion may repeat only after several periods of its highest spectral peak. Such a multiple is
 * the period if the mismatch after one period exceeds `least_mismatch` of the variance,
 * the multiple cuts it to `clearly_closer` of that, and the record holds it `fewest_repeats` times.
 */
static const double least_mismatch = 2e-3, clearly_closer = 0.3, fewest_repeats = 1.8;

/* A record counts as a cycle if its mismatch after a period is less than `most_mismatch` of its
 * variance, and its amplitude changes by less than the factor `most_change` from the first period
 * to the last. */
static const double most_mismatch = 0.25, most_change = 1.35;

/* Column j at the fractional row `at`, by quadratic interpolation. */
static double value_at(fsi_mat x, double at, long j)
{
    const long k = fsi_max(1, fsi_min(lround(at), x.rows - 2));
    const double t = at - (double)k;
    return t * (t - 1) / 2 * FSI_AT(x, k - 1, j) + (1 - t * t) * FSI_AT(x, k, j) +
           t * (t + 1) / 2 * FSI_AT(x, k + 1, j);
}

/* The variance of x(t + lag) − x(t), summed over the columns; of x itself for a lag of 0. */
static double mismatch(fsi_mat x, double lag)
{
    double total = 0;
    for (long j = 0; j < x.cols; j++) {
        double count = 0, mean = 0, squares = 0;
        for (long k = 0; (double)k + lag <= (double)(x.rows - 1); k++) {
            const double value = FSI_AT(x, k, j) - (lag > 0 ? value_at(x, (double)k + lag, j) : 0),
                         off = value - mean;
            if (isnan(value))
                continue;
            mean += off / ++count;
            squares += off * (value - mean);
        }
        total += squares / fmax(1, count);
    }
    return total;
}

/* The mismatch that interpolation alone could cause. A parabola errs by up to a sixteenth of the
 * third difference. */
static double interpolation_error(fsi_mat x)
{
    double sum = 0;
    for (long k = 3; k < x.rows; k++)
        for (long j = 0; j < x.cols; j++)
            sum += pow(FSI_AT(x, k, j) - 3 * FSI_AT(x, k - 1, j) + 3 * FSI_AT(x, k - 2, j) -
                           FSI_AT(x, k - 3, j),
                       2);
    return sum / (double)x.rows / (16 * 16);
}

fsi_status fsi_fundamental(fsi_ctx *ctx, fsi_mat x, fsi_peak *out)
{
    FSI_TRY(fsi_highest_peak(ctx, x, 0, FSI_PI, out));
    if (out->omega == 0)
        return FSI_OK;
    const double period = 2 * FSI_PI / out->omega,
                 enough = least_mismatch * mismatch(x, 0) + 3 * interpolation_error(x);
    double least = mismatch(x, period);
    for (int k = 2; k <= MOST_DIVISOR && fewest_repeats * k * period < (double)x.rows; k++) {
        const double missed = mismatch(x, k * period);
        if (least > enough && missed < clearly_closer * least) {
            least = missed;
            out->omega = 2 * FSI_PI / (k * period);
        }
    }
    return FSI_OK;
}

static long column_of_largest_variance(fsi_mat x, long first, long end)
{
    long best = first;
    double most = 0;
    for (long j = first; j < end; j++) {
        const double variance = mismatch(fsi_cols(x, j, 1), 0);
        best = variance > most ? j : best;
        most = fmax(most, variance);
    }
    return best;
}

long fsi_column_of_largest_variance(fsi_mat x)
{
    return column_of_largest_variance(x, 0, x.cols);
}

/* Resample column j at the same number of evenly spaced times, by linear interpolation. */
static void resample_evenly(const double *time, fsi_mat x, long j, fsi_mat column)
{
    long before = 0, after = 0;
    for (long k = 0; k < x.rows; k++) {
        const double t = time[0] + (time[x.rows - 1] - time[0]) * (double)k / (double)(x.rows - 1);
        for (; after < x.rows && (time[after] < t || isnan(FSI_AT(x, after, j))); after++)
            before = isnan(FSI_AT(x, after, j)) ? before : after;
        const long next = after < x.rows ? after : before,
                   last = isnan(FSI_AT(x, before, j)) ? next : before;
        const double share = next > last ? (t - time[last]) / (time[next] - time[last]) : 0;
        FSI_AT(column, k, 0) = (1 - share) * FSI_AT(x, last, j) + share * FSI_AT(x, next, j);
    }
}

static void remove_trend(fsi_mat column)
{
    const double n = (double)column.rows, middle = (n - 1) / 2;
    double slope = 0;
    for (long k = 0; k < column.rows; k++)
        slope += ((double)k - middle) * FSI_AT(column, k, 0) * 12 / (n * (n * n - 1));
    for (long k = 0; k < column.rows; k++)
        FSI_AT(column, k, 0) -= slope * ((double)k - middle);
}

/* The columns from which the period is found: first `component`, and then the one of largest
 * variance in each group of columns. One is not enough, since a drag repeats twice as often as its
 * lift. Each is detrended, and scaled to unit variance unless it hardly moves. */
static fsi_status pick_columns_for_period(fsi_ctx *ctx, const double *time, fsi_mat x,
                                          long component, fsi_mat *out)
{
    const long groups = fsi_min(x.cols, MOST_COLUMNS);
    const double still = x.cols > MOST_COLUMNS ? 0.1 : 1e-4;
    double size = 0;
    FSI_NEW_MAT(ctx, *out, x.rows, 1 + groups);
    for (long k = 0; k <= groups; k++) {
        const fsi_mat column = fsi_cols(*out, k, 1);
        resample_evenly(
            time, x,
            k ? column_of_largest_variance(x, (k - 1) * x.cols / groups, k * x.cols / groups)
              : component,
            column);
        remove_trend(column);
        const double deviation = sqrt(mismatch(column, 0));
        size = k ? size : deviation;
        fsi_mat_add(1 / fmax(fmax(deviation, still * size), 1e-300), column, 0, column);
    }
    return FSI_OK;
}

/* A more exact period. Trisection finds the lag of least mismatch near a whole number of periods
 * that spans about half the record. */
static double refine_period(fsi_mat x, double period)
{
    const double periods = fmax(1, floor((double)x.rows / 2 / period));
    double low = (periods - 0.1) * period, high = (periods + 0.1) * period;
    for (int k = 0; k < REFINEMENTS; k++) {
        const double third = (high - low) / 3;
        if (mismatch(x, low + third) > mismatch(x, high - third))
            low += third;
        else
            high -= third;
    }
    return (low + high) / 2 / periods;
}

/* Half the peak-to-peak range in one period, less the drift over it. Adds that period's mean to
 * *mean. */
static double amplitude_in_period(fsi_mat x, double from, double period, double *mean)
{
    const double rise = value_at(x, from + period, 0) - value_at(x, from, 0);
    double least = INFINITY, most = -INFINITY;
    for (int k = 0; k < POINTS_IN_A_PERIOD; k++) {
        const double share = (k + 0.5) / POINTS_IN_A_PERIOD,
                     value = value_at(x, from + share * period, 0);
        least = fmin(least, value - share * rise);
        most = fmax(most, value - share * rise);
        *mean += value / POINTS_IN_A_PERIOD;
    }
    return (most - least) / 2;
}

/* Average the amplitude and the mean over all whole periods, counted back from the end. False if
 * the amplitude is not steady. */
static bool average_periods(fsi_mat x, double period, fsi_cycle *out)
{
    const long periods = (long)((double)(x.rows - 1) / period);
    double sum = 0, mean = 0, first = 0, last = 0;
    for (long k = 1; k <= periods; k++) {
        first = amplitude_in_period(x, (double)(x.rows - 1) - (double)k * period, period, &mean);
        last = k == 1 ? first : last;
        sum += first;
    }
    if (!(fmax(first, last) < most_change * fmin(first, last)))
        return false;
    out->amplitude = sum / (double)periods;
    out->mean = mean / (double)periods;
    return true;
}

fsi_status fsi_measure_cycle(fsi_ctx *ctx, const double *time, fsi_mat x, long component,
                             fsi_cycle *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat own, all;
    fsi_peak peak = {0};
    *out = (fsi_cycle){NAN, NAN, NAN, component};
    if (x.rows < 3)
        return FSI_OK;
    FSI_NEW_MAT(ctx, own, x.rows, 1);
    resample_evenly(time, x, component, own);
    out->mean = 0;
    for (long k = 0; k < x.rows; k++)
        out->mean += own.a[k] / (double)x.rows;
    FSI_TRY(pick_columns_for_period(ctx, time, x, component, &all));
    if (fsi_all_finite(all.rows * all.cols, all.a))
        FSI_TRY(fsi_fundamental(ctx, all, &peak));
    const double period = peak.omega > 0 ? refine_period(all, 2 * FSI_PI / peak.omega) : NAN;
    const fsi_mat first = fsi_cols(all, 0, 1);
    if (peak.omega > 0 && mismatch(first, period) < most_mismatch * mismatch(first, 0) &&
        average_periods(own, period, out))
        out->period = period * (time[x.rows - 1] - time[0]) / (double)(x.rows - 1);
    fsi_release(ctx, mark);
    return FSI_OK;
}
