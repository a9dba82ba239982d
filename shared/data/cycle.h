/* The period and amplitude of motion that repeats itself. */
#ifndef FSI_CYCLE_H
#define FSI_CYCLE_H

#include "shared/numerics/peak.h"

/* The fundamental frequency of an evenly sampled record. It is that of the highest spectral peak,
 * or 1/k of it if the motion repeats only after k periods of that peak. The power is the peak's. */
fsi_status fsi_fundamental(fsi_ctx *ctx, fsi_mat x, fsi_peak *out);

typedef struct {
    double period;    /* NaN if the record does not repeat itself */
    double amplitude; /* of one component: half its swing, averaged over the periods; or NaN */
    double mean;      /* of that component, over whole periods if there are any */
    long component;
} fsi_cycle;

/* The component that varies most. */
long fsi_column_of_largest_variance(fsi_mat x);
/* Measure the cycle of one component. The times need not be even, and values may be missing. A
 * steady drift is ignored. */
fsi_status fsi_measure_cycle(fsi_ctx *ctx, const double *time, fsi_mat x, long component,
                             fsi_cycle *out);

#endif
