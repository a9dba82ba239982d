#include "shared/data/variation.h"

#include <math.h>

void fsi_value_range(const fsi_run_values *varied, long j, double range[2])
{
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (long run = 0; run < varied->values.rows; run++) {
        range[0] = fmin(range[0], FSI_AT(varied->values, run, j));
        range[1] = fmax(range[1], FSI_AT(varied->values, run, j));
    }
}

bool fsi_is_varied(const fsi_run_values *varied, long j)
{
    double range[2];
    fsi_value_range(varied, j, range);
    return range[1] > range[0];
}

long fsi_count_levels(const fsi_run_values *varied, long j)
{
    long levels = 0;
    for (long run = 0; run < varied->values.rows; run++) {
        long first = 0;
        while (FSI_AT(varied->values, first, j) != FSI_AT(varied->values, run, j))
            first++;
        levels += first == run;
    }
    return levels;
}

/* The inner product of a − from and b − from, with each quantity in units of its range. */
static double inner_product(const fsi_run_values *varied, const double *from, const double *a,
                            const double *b)
{
    double sum = 0, range[2];
    for (long j = 0; j < varied->count; j++) {
        fsi_value_range(varied, j, range);
        if (range[1] > range[0])
            sum += (a[j] - from[j]) * (b[j] - from[j]) / pow(range[1] - range[0], 2);
    }
    return sum;
}

double fsi_scaled_distance(const fsi_run_values *varied, const double *a, const double *b)
{
    return sqrt(inner_product(varied, a, b, b));
}

bool fsi_lies_between(const fsi_run_values *varied, long a, long b, const double *values)
{
    const double *first = fsi_row(varied->values, a), *second = fsi_row(varied->values, b),
                 round_off = 1e-9;
    return inner_product(varied, values, first, second) < round_off &&
           fsi_scaled_distance(varied, values, first) > 0 &&
           fsi_scaled_distance(varied, values, second) > 0;
}

bool fsi_are_neighbours(const fsi_run_values *varied, long a, long b)
{
    for (long run = 0; run < varied->values.rows; run++)
        if (fsi_lies_between(varied, a, b, fsi_row(varied->values, run)))
            return false;
    return fsi_scaled_distance(varied, fsi_row(varied->values, a), fsi_row(varied->values, b)) > 0;
}

const char *fsi_format_values(fsi_ctx *ctx, const fsi_run_values *varied, const double *values)
{
    const char *text = "";
    for (long j = 0; text && j < varied->count; j++)
        if (fsi_is_varied(varied, j))
            text = fsi_format(ctx, "%s%s%s=%.6g", text, *text ? ", " : "", varied->names[j],
                              values[j]);
    return text;
}

double fsi_distance_from_centre(const fsi_run_values *varied, long run)
{
    double sum = 0, range[2];
    for (long j = 0; j < varied->count; j++) {
        fsi_value_range(varied, j, range);
        if (range[1] > range[0])
            sum +=
                pow((FSI_AT(varied->values, run, j) - range[0]) / (range[1] - range[0]) - 0.5, 2);
    }
    return sqrt(sum);
}

fsi_status fsi_farthest_point_order(fsi_ctx *ctx, const fsi_run_values *varied, long **order)
{
    const long runs = varied->values.rows;
    double *merit; /* the distance to the nearest run that is already in the order */
    FSI_NEW(ctx, *order, runs);
    FSI_NEW(ctx, merit, runs);
    for (long run = 0; run < runs; run++)
        merit[run] = -fsi_distance_from_centre(varied, run);
    for (long k = 0; k < runs; k++) {
        long best = 0;
        for (long run = 0; run < runs; run++)
            best = merit[run] > merit[best] ? run : best;
        (*order)[k] = best;
        for (long run = 0; run < runs; run++) {
            const double apart = fsi_scaled_distance(varied, fsi_row(varied->values, run),
                                                     fsi_row(varied->values, best));
            merit[run] = k == 0 ? apart : fmin(merit[run], apart);
        }
        merit[best] = -INFINITY;
    }
    return FSI_OK;
}
