/* The table and the report of a sweep. */
#ifndef FSI_SWEEP_H
#define FSI_SWEEP_H

#include "postproc/metrics/json.h"

typedef struct {
    const char *key; /* section.key */
    const char **values;
    long count;
} fsi_axis;

/* Missed is a whole run whose figures lie outside the case's [expect]. */
typedef enum {
    FSI_POINT_DONE,
    FSI_POINT_MISSED,
    FSI_POINT_FAILED,
    FSI_POINT_STATES
} fsi_point_state;

typedef struct {
    const char *folder, *message; /* the message may be NULL */
    fsi_point_state state;
    json_t *metrics; /* or NULL */
} fsi_sweep_result;

typedef struct {
    fsi_axis *axes;
    long n_axes, n_points;
    fsi_sweep_result *results; /* the last axis runs fastest */
} fsi_sweep;

/* Points from one value of an axis to its next. */
static inline long fsi_sweep_stride(const fsi_sweep *sweep, long axis)
{
    long stride = 1;
    while (++axis < sweep->n_axes)
        stride *= sweep->axes[axis].count;
    return stride;
}

static inline const char *fsi_sweep_value(const fsi_sweep *sweep, long point, long axis)
{
    return sweep->axes[axis]
        .values[point / fsi_sweep_stride(sweep, axis) % sweep->axes[axis].count];
}

/* `folder`/sweep.csv and report.html. They hold no timings, so that every run gives the same bytes.
 */
fsi_status fsi_sweep_write(fsi_ctx *ctx, const char *folder, const char *title,
                           const fsi_sweep *sweep);

#endif
