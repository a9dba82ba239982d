/* The values that --parameter gives. */
#ifndef FSI_PARAMETERS_H
#define FSI_PARAMETERS_H

#include "shared/options/options.h"

typedef struct {
    const char *name;
    double *values;
    long count;
} fsi_named_values;

/* One entry for each time that the flag was given. */
fsi_status fsi_parse_parameters(fsi_ctx *ctx, const fsi_options *options, fsi_named_values **out,
                                long *count);

#endif
