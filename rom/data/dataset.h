/* Training data: series whose sample times are counted in model steps. */
#ifndef FSI_ROM_DATA_DATASET_H
#define FSI_ROM_DATA_DATASET_H

#include "rom/forecaster/conditions.h"
#include "shared/data/trajectory.h"

#include <math.h>

typedef struct {
    fsi_mat x;            /* samples × l; NaN is missing, but the first sample is complete */
    const double *at;     /* steps after the first sample, not always whole */
    const double *weight; /* of each sample's residual, or NULL for 1 */
    fsi_conditions given;
    long run, in_run; /* the file that it is from, and its place there */
} fsi_samples;

typedef struct {
    fsi_samples *series;
    long count, l, n_inputs, n_parameters;
    double dt;
    const double *scale; /* residuals are divided by these */
} fsi_dataset;

#define FSI_EACH_SERIES(name, data) \
    for (const fsi_samples *name = (data)->series; /* NOLINT(bugprone-macro-parentheses) */ \
         (name) < (data)->series + (data)->count; (name)++)

/* Every series of the trajectories, as views of their samples. Scales are 1. */
fsi_status fsi_dataset_from(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                            fsi_dataset *out);
/* The same samples under a list of series that can be changed. */
fsi_status fsi_dataset_view(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *out);
/* Mean and standard deviation of each component, missing values aside. */
void fsi_column_moments(const fsi_dataset *data, double *mean, double *deviation);
void fsi_moments_of_column(const fsi_dataset *data, long j, double *mean, double *deviation);
/* at = (time − time[0]) / dt, after undoing any rounding of evenly spaced time stamps. */
fsi_status fsi_steps_at(fsi_ctx *ctx, const double *time, long count, double dt, double *at);
/* A series at whole steps, by linear interpolation, also across missing values. */
fsi_status fsi_resample(fsi_ctx *ctx, const fsi_samples *series, fsi_mat *out);
/* The steps that the longest series spans, and the number of samples in all. */
double fsi_dataset_span(const fsi_dataset *data);
long fsi_dataset_size(const fsi_dataset *data);
/* The least-squares change of each component in a step; for points, that of their centroid. */
void fsi_dataset_trend(const fsi_dataset *data, bool is_points, double *trend);
/* Whether every series starts with no velocity, as it does from z = 0. */
bool fsi_starts_at_rest(const fsi_dataset *data);

static inline double fsi_last_step(const fsi_samples *series)
{
    return series->at[series->x.rows - 1];
}

#endif
