/* Running a model through its data, to judge it. */
#ifndef FSI_MISFIT_H
#define FSI_MISFIT_H

#include "rom/fit/pod.h"
#include "rom/forecaster/dynamics.h"

/* Mean squared errors for each sample, in the data's scales: over the samples that `head` has, and
 * over the rest. `reduction` is NULL for a model of x itself. Series start from the rows of
 * `starts`. */
typedef struct {
    double fitted, held_back;
} fsi_misfit;

fsi_status fsi_misfit_of(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dataset *head,
                         const fsi_reduction *reduction, const fsi_dynamics *model, fsi_mat starts,
                         fsi_misfit *out);
/* The root of the same sum for the data about their mean. */
double fsi_scaled_spread(const fsi_dataset *data);

#endif
