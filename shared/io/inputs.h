/* Reading a trajectory some of whose columns drive the others. */
#ifndef FSI_INPUTS_H
#define FSI_INPUTS_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

typedef struct {
    const char **names;
    long count;
    const char *advice; /* what to do if one is missing */
} fsi_input_list;

/* From the option `inputs`. It is empty for "none". */
fsi_status fsi_list_inputs(fsi_ctx *ctx, const fsi_options *options, fsi_input_list *out);
/* As fsi_trajectory_read, with just these as its inputs. Each is a signal that the file records as
 * an input, or a column, whether or not --columns picks it. */
fsi_status fsi_read_with_inputs(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                const fsi_input_list *wanted, fsi_trajectory *out);
/* The same for a trajectory in memory. */
fsi_status fsi_take_inputs(fsi_ctx *ctx, const fsi_input_list *wanted, fsi_trajectory *t);

#endif
