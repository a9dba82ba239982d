/* Forecasts that need no model. A model is worth something only where it beats them. */
#ifndef FSI_TRIVIAL_H
#define FSI_TRIVIAL_H

#include "shared/numerics/matrix.h"

#include <math.h>

typedef enum {
    FSI_LAST_SAMPLE,
    FSI_MEAN,
    FSI_STRAIGHT_LINE,
    FSI_LAST_PERIOD,
    FSI_TRIVIAL_KINDS
} fsi_trivial;

extern const char *const fsi_trivial_names[FSI_TRIVIAL_KINDS];

/* How many samples of a training window come before its last quarter, which is held back. */
static inline long fsi_samples_before_holdout(long samples)
{
    return (long)ceil(0.75 * (double)samples);
}

/* Forecast rows `known` and later of `out` from the earlier rows of x, in which NaN marks a missing
 * value. */
void fsi_forecast_trivially(fsi_trivial kind, const double *time, fsi_mat x, long known,
                            fsi_mat out);

#endif
