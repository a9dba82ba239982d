/* The one trajectory type, whatever made the data. */
#ifndef FSI_TRAJECTORY_H
#define FSI_TRAJECTORY_H

#include "shared/numerics/matrix.h"
#include "shared/version.h"

typedef struct {
    long n_series, n_times, n_dof;
    double *time;       /* increasing, perhaps unevenly */
    double *step;       /* the step number of each sample */
    double *x;          /* series × time × dof; NaN marks a missing value */
    const char **names; /* of the components */
    long n_inputs;      /* signals that drive the system, and are not forecast */
    double *u;          /* series × time × input */
    const char **input_names;
    bool is_points;                 /* the components are x1, y1, x2, y2, ... */
    const char *units, *time_units; /* NULL if unknown */
    const char *calendar;           /* of a time in units such as "days since ..."; or NULL */
    const char *time_source,
        *left_out;    /* what the reader took for the time, and dropped; or NULL */
    long train_steps; /* of a forecast: samples 0 to this were trained on; 0 if none or unknown */
    const char *path; /* for messages */
    long last_line;   /* of a text file, for messages; else 0 */
    const char *first_nan; /* "file:line" of the first NaN written as such, or NULL */
    fsi_provenance made;
} fsi_trajectory;

/* Zeroed, with steps 0, 1, ... and the usual names. */
fsi_status fsi_trajectory_new(fsi_ctx *ctx, long n_series, long n_times, long n_dof, bool is_points,
                              fsi_trajectory *out);
/* x1, y1, x2, ... for points, and x1, x2, ... otherwise. */
fsi_status fsi_default_names(fsi_ctx *ctx, long n_dof, bool is_points, const char ***names);
/* Whether the names are x1, y1, x2, y2, ... in any letter case, counted from 0 or 1. */
bool fsi_names_are_points(const char *const *names, long n_dof);
/* How many samples there are of step 0, each `every`-th step and the last. */
static inline long fsi_sample_count(long steps, long every)
{
    return (steps + every - 1) / every + 1;
}

/* Refuse times that do not increase, and infinite values. */
fsi_status fsi_trajectory_check(fsi_ctx *ctx, const fsi_trajectory *t);
/* A copy of the samples from `first` on. */
fsi_status fsi_trajectory_window(fsi_ctx *ctx, const fsi_trajectory *from, long first, long count,
                                 fsi_trajectory *out);
/* Keep only these components, in this order. */
fsi_status fsi_trajectory_pick(fsi_ctx *ctx, const long *picked, long count, fsi_trajectory *t);
/* A view of some of the series. */
fsi_trajectory fsi_trajectory_series(const fsi_trajectory *from, long first, long count);
/* The typical spacing of increasing times; 1 if there is only one. */
fsi_status fsi_median_step(fsi_ctx *ctx, const double *time, long count, double *step);

static inline double *fsi_sample(const fsi_trajectory *trajectory, long series, long k)
{
    return trajectory->x + (series * trajectory->n_times + k) * trajectory->n_dof;
}

static inline fsi_mat fsi_series(const fsi_trajectory *trajectory, long series)
{
    return fsi_view(fsi_sample(trajectory, series, 0), trajectory->n_times, trajectory->n_dof);
}

static inline fsi_mat fsi_inputs_of(const fsi_trajectory *trajectory, long series)
{
    const long size = trajectory->n_times * trajectory->n_inputs;
    return fsi_view(size ? trajectory->u + series * size : NULL, trajectory->n_times,
                    trajectory->n_inputs);
}

/* The mean of n interleaved points. */
void fsi_centroid(long n, const double *points, double centre[2]);
/* Take out of each row, x1 y1 x2 y2 ..., the part that moves the centroid. */
void fsi_remove_translation(fsi_mat rows);

#endif
