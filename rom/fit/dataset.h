/* Training data: series whose sample times are counted in model steps. */
#ifndef FSI_DATASET_H
#define FSI_DATASET_H

#include "shared/data/trajectory.h"

#include <math.h>

typedef struct {
    fsi_mat x;            /* samples × l; NaN is missing, but the first sample is complete */
    const double *at;     /* steps after the first sample, not always whole */
    const double *weight; /* of each sample's residual, or NULL for 1 */
} fsi_samples;

typedef struct {
    fsi_samples *series;
    long count, l;
    double dt;
    const double *scale; /* residuals are divided by these */
} fsi_dataset;

/* Samples 0 to `train_steps` (0 for all) of every series of the trajectories, copied. Nothing later
 * is read. Scales are 1. */
fsi_status fsi_dataset_from(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                            long train_steps, fsi_dataset *out);
/* A view of the first `share` of each series. */
fsi_status fsi_dataset_head(fsi_ctx *ctx, const fsi_dataset *data, double share, fsi_dataset *out);
/* at = (time − time[0]) / dt, after undoing any rounding of evenly spaced time stamps. */
fsi_status fsi_steps_at(fsi_ctx *ctx, const double *time, long count, double dt, double *at);
/* A series at whole steps, by linear interpolation, also across missing values. */
fsi_status fsi_resample(fsi_ctx *ctx, const fsi_samples *series, fsi_mat *out);
/* The steps that the longest series spans, and the number of samples in all. */
double fsi_dataset_span(const fsi_dataset *data);
long fsi_dataset_size(const fsi_dataset *data);
/* Whether every series starts with no velocity, as it does from z = 0. */
bool fsi_starts_at_rest(const fsi_dataset *data);

static inline double fsi_last_step(const fsi_samples *series)
{
    return series->at[series->x.rows - 1];
}

/* A sample between steps is a cubic through four of them: x(at) = Σ weight[k] x(first + k). */
typedef struct {
    long first, count;
    double weight[4];
} fsi_between;

static inline fsi_between fsi_between_steps(double at)
{
    if (at == floor(at))
        return (fsi_between){(long)at, 1, {1}};
    const long first = fsi_max(0, (long)at - 1);
    const double t = at - (double)first;
    return (fsi_between){first,
                         4,
                         {-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2,
                          -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6}};
}

#endif
