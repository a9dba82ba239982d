#include "shared/data/trivial.h"

/* These bound the cost of finding a period. */
enum { LONGEST_LAG = 4000, MOST_PROBES = 256, MOST_COLUMNS = 32 };
/* A lag is a period only if its mismatch is less than this share of the largest at shorter lags. */
static const double most_relative_mismatch = 0.5;

const char *const fsi_trivial_names[FSI_TRIVIAL_KINDS] = {"last sample", "mean", "straight line",
                                                          "last period"};

typedef struct {
    const double *time;
    fsi_mat x; /* the known samples */
} record;

static double last_value(const record *past, long j)
{
    long k = past->x.rows - 1;
    while (k > 0 && isnan(FSI_AT(past->x, k, j)))
        k--;
    return FSI_AT(past->x, k, j);
}

/* x = value + slope (t − time) */
typedef struct {
    double time, value, slope;
} line;

static line fit_line(const record *past, long j)
{
    double count = 0, spread = 0, covariance = 0;
    line fit = {0};
    for (long k = 0; k < past->x.rows; k++) {
        const double value = FSI_AT(past->x, k, j), apart = past->time[k] - fit.time;
        if (isnan(value))
            continue;
        fit.time += apart / ++count;
        fit.value += (value - fit.value) / count;
        spread += apart * (past->time[k] - fit.time);
        covariance += apart * (value - fit.value);
    }
    fit.slope = spread > 0 ? covariance / spread : 0;
    return fit;
}

/* The known sample at or before t, and how far t is on the way to the next. */
static long locate(const record *past, double t, double *share)
{
    long low = 0, high = past->x.rows - 1;
    while (high - low > 1) {
        const long middle = (low + high) / 2;
        *(past->time[middle] <= t ? &low : &high) = middle;
    }
    *share = (t - past->time[low]) / (past->time[high] - past->time[low]);
    return low;
}

static double interpolate(const record *past, long k, double share, long j)
{
    return (1 - share) * FSI_AT(past->x, k, j) + share * FSI_AT(past->x, k + 1, j);
}

/* The mean of |x(t) − x(t − lag)|² over the last quarter. The stride of the columns is odd, so that
 * it takes both coordinates of points. */
static double mismatch(const record *past, double lag)
{
    const long n = past->x.rows, first = fsi_samples_before_holdout(n) - 1,
               stride = past->x.cols / MOST_COLUMNS / 2 * 2 + 1;
    double sum = 0, count = 0, share;
    for (long k = n - 1; k >= first && past->time[k] - lag >= past->time[0];
         k -= 1 + (n - first) / MOST_PROBES) {
        const long before = locate(past, past->time[k] - lag, &share);
        for (long j = 0; j < past->x.cols; j += stride) {
            const double apart = FSI_AT(past->x, k, j) - interpolate(past, before, share, j);
            sum += isnan(apart) ? 0 : apart * apart;
            count += !isnan(apart);
        }
    }
    return sum / count;
}

/* The lag of least mismatch after the mismatch has first risen, refined by a parabola; or 0. */
static double find_period(const record *past)
{
    const long n = past->x.rows;
    const double step = (past->time[n - 1] - past->time[0]) / (double)(n - 1);
    double most = 0, least = INFINITY, period = 0;
    for (long k = 1; k < fsi_min(fsi_samples_before_holdout(n), LONGEST_LAG); k++) {
        const double size = mismatch(past, (double)k * step);
        most = fmax(most, size);
        if (size < most_relative_mismatch * most && size < least) {
            least = size;
            period = (double)k * step;
        }
    }
    if (period == 0)
        return 0;
    const double before = mismatch(past, period - step), after = mismatch(past, period + step),
                 shift = (before - after) / (2 * (before + after - 2 * least));
    return fabs(shift) < 1 && mismatch(past, period + shift * step) < least ? period + shift * step
                                                                            : period;
}

/* Continue the record with the values of its last period. Where one of those is missing, `out`
 * stays as it is. */
static void repeat_period(const record *past, double period, fsi_mat out)
{
    const double end = past->time[past->x.rows - 1];
    for (long k = past->x.rows; k < out.rows; k++) {
        double share;
        const long before =
            locate(past, past->time[k] - period * ceil((past->time[k] - end) / period), &share);
        for (long j = 0; j < out.cols; j++)
            if (!isnan(interpolate(past, before, share, j)))
                FSI_AT(out, k, j) = interpolate(past, before, share, j);
    }
}

void fsi_forecast_trivially(fsi_trivial kind, const double *time, fsi_mat x, long known,
                            fsi_mat out)
{
    const record past = {time, fsi_rows(x, 0, known)};
    for (long j = 0; j < x.cols; j++) {
        line fit =
            kind == FSI_LAST_SAMPLE ? (line){.value = last_value(&past, j)} : fit_line(&past, j);
        fit.slope = kind == FSI_STRAIGHT_LINE ? fit.slope : 0;
        for (long k = known; k < x.rows; k++)
            FSI_AT(out, k, j) = fit.value + fit.slope * (time[k] - fit.time);
    }
    const double period = kind == FSI_LAST_PERIOD && known > 2 ? find_period(&past) : 0;
    if (period > 0)
        repeat_period(&past, period, fsi_rows(out, 0, x.rows));
}
