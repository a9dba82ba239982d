#include "shared/data/error_sums.h"

#include <math.h>

/* A column whose variation is below this share of its square only shows round-off. */
static const double round_off = 1e-26;

fsi_status fsi_error_sums_new(fsi_ctx *ctx, long n_columns, fsi_error_sums *out)
{
    out->n_columns = n_columns;
    FSI_NEW(ctx, out->count, n_columns);
    FSI_NEW(ctx, out->squares, n_columns);
    FSI_NEW(ctx, out->variation, n_columns);
    FSI_NEW(ctx, out->white_noise, n_columns);
    return FSI_OK;
}

static void add_column(const fsi_error_sums *sums, long j, fsi_mat data, fsi_mat forecast)
{
    double count = 0, mean = 0, variation = 0, previous = NAN;
    for (long k = 0; k < data.rows; k++) {
        const double value = FSI_AT(data, k, j), error = FSI_AT(forecast, k, j) - value,
                     apart = value - mean;
        if (isnan(value))
            continue;
        mean += apart / ++count; /* Welford's update, which loses nothing to an offset */
        variation += apart * (value - mean);
        sums->squares[j] += isnan(error) ? INFINITY : error * error;
        sums->white_noise[j] += isnan(error - previous) ? 0 : pow(error - previous, 2) / 2;
        previous = error;
    }
    sums->count[j] += count;
    sums->variation[j] += variation > round_off * count * mean * mean ? variation : 0;
}

void fsi_add_errors(const fsi_error_sums *sums, fsi_mat data, fsi_mat forecast)
{
    for (long j = 0; j < sums->n_columns; j++)
        add_column(sums, j, data, forecast);
}

fsi_error_size fsi_size_of_errors(const fsi_error_sums *sums)
{
    double count = 0, squares = 0, variation = 0, ratios = 0, moving = 0;
    for (long j = 0; j < sums->n_columns; j++) {
        count += sums->count[j];
        squares += sums->squares[j];
        variation += sums->variation[j];
        ratios += sums->variation[j] > 0 ? sums->squares[j] / sums->variation[j] : 0;
        moving += sums->variation[j] > 0;
    }
    return (fsi_error_size){.normalised = moving > 0 ? sqrt(squares / variation) : NAN,
                            .by_column = moving > 0 ? sqrt(ratios / moving) : NAN,
                            .rms = sqrt(squares / count)};
}
