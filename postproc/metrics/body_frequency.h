/* The frequency at which a body, or the lift on it, oscillates. */
#ifndef FSI_POSTPROC_METRICS_BODY_FREQUENCY_H
#define FSI_POSTPROC_METRICS_BODY_FREQUENCY_H

#include "shared/data/history.h"

typedef struct {
    double frequency; /* NaN if nothing oscillates cleanly */
    double period;    /* after which it repeats, which may hold several cycles */
    bool repeats;     /* with the same amplitude too */
    const char *of;   /* "lift" or "motion" */
} fsi_oscillation;

/* Of body b, in these rows of the log. `driven` is the frequency of its prescribed motion, or 0. */
fsi_status fsi_body_oscillation(fsi_ctx *ctx, const fsi_history *history, fsi_mat rows, long b,
                                double driven, fsi_oscillation *out);

#endif
