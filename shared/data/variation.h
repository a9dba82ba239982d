/* What differs between the runs that a model learns from. */
#ifndef FSI_VARIATION_H
#define FSI_VARIATION_H

#include "shared/numerics/matrix.h"

typedef struct {
    long count;        /* of quantities: the parameters, and then keys that only shape the drive */
    long n_parameters; /* on which the model's weights depend */
    const char **names;
    fsi_mat values;    /* a row for each run */
    const char *drive; /* the record of a case's keys, if the inputs follow from them; or NULL */
    bool is_sweep;     /* the runs are of one case, so their starts follow from the values */
} fsi_run_values;

/* The least and the greatest value of quantity j. */
void fsi_value_range(const fsi_run_values *varied, long j, double range[2]);
bool fsi_is_varied(const fsi_run_values *varied, long j);
/* How many different values quantity j takes. */
long fsi_count_levels(const fsi_run_values *varied, long j);
/* The Euclidean distance between two sets of values, with each quantity in units of its range. */
double fsi_scaled_distance(const fsi_run_values *varied, const double *a, const double *b);
/* Whether these values lie inside the sphere that has runs a and b for a diameter. */
bool fsi_lies_between(const fsi_run_values *varied, long a, long b, const double *values);
/* Whether the runs differ, and no other lies between them. */
bool fsi_are_neighbours(const fsi_run_values *varied, long a, long b);
/* "NAME=V, ..." of the quantities that vary; NULL without memory. */
const char *fsi_format_values(fsi_ctx *ctx, const fsi_run_values *varied, const double *values);
/* Order the runs by farthest-point sampling: first the most central, and then always the one that
 * is farthest from those before it. */
fsi_status fsi_farthest_point_order(fsi_ctx *ctx, const fsi_run_values *varied, long **order);
/* The distance of a run from the middle of the ranges, in the same units. */
double fsi_distance_from_centre(const fsi_run_values *varied, long run);

#endif
