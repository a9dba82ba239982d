/* Trajectories from the named arrays of a binary file. */
#ifndef FSI_ARRAYS_H
#define FSI_ARRAYS_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

/* A numeric variable of a binary file. */
typedef struct {
    const char *name, *units;
    int rank;
    long shape[3], stride[3];
    int time_axis; /* −1 where the file does not say */
    double *data;
} fsi_array;

/* Find the time among the variables, and make a trajectory of `x` or else of all that have it. */
fsi_status fsi_trajectory_from_arrays(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                      const fsi_array *arrays, long count, fsi_trajectory *out);

#endif
