/* Running a model through its data, to judge it. */
#ifndef FSI_MISFIT_H
#define FSI_MISFIT_H

#include "rom/fit/reduce.h"

/* Mean squared errors for each sample, in the data's scales: over the samples that `head` has, and
 * over the rest. `reduction` is NULL for a model of x itself. Series start from the rows of
 * `starts`. */
typedef struct {
    double head, tail;
    double *head_each, *tail_each; /* RMS of each component, in its own units */
} fsi_misfit;

fsi_status fsi_misfit_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dataset *head,
                         const fsi_reduction *reduction, const fsi_forecaster *model,
                         fsi_mat starts, fsi_misfit *out);
/* The mean squared error over that rest of holding the last value of `head`. */
double fsi_hold_last_misfit(const fsi_dataset *data, const fsi_dataset *head);

#endif
