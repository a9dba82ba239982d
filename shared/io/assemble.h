/* From the arrays of a file of any format to a trajectory. */
#ifndef FSI_ASSEMBLE_H
#define FSI_ASSEMBLE_H

#include "shared/io/arrays.h"
#include "shared/options/options.h"

/* Applies --columns, --series, --time-column and --sample-time, and says in one notice what it
 * chose or left out. Groups with a time of their own are series; if their times or columns differ,
 * one must be picked, and the cause is FSI_UNLIKE_SERIES. */
fsi_status fsi_assemble_trajectory(fsi_ctx *ctx, const fsi_contents *contents,
                                   const fsi_options *options, fsi_trajectory *out);
/* Apply --series to a trajectory that was read in another way. */
fsi_status fsi_pick_series(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *t);

#endif
