/* A trajectory's inputs as a model takes them. */
#ifndef FSI_ROM_DATA_INPUTS_H
#define FSI_ROM_DATA_INPUTS_H

#include "shared/data/trajectory.h"

/* Those of one series at whole steps, by cubic interpolation. `at` has the steps of `count` samples
 * from `first` on. Missing values and gaps in time are refused. */
fsi_status fsi_inputs_at_steps(fsi_ctx *ctx, const fsi_trajectory *file, long series, long first,
                               const double *at, long count, fsi_mat *out);

#endif
