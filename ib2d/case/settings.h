/* What follows from a case's keys: its grid, its length and the names of its files. */
#ifndef FSI_SETTINGS_H
#define FSI_SETTINGS_H

#include "ib2d/fluid/grid.h"
#include "shared/options/options.h"

/* `folder`/<string_name>.<extension> */
fsi_status fsi_case_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         const char *extension, const char **path);
/* The grid of the options, checked. */
fsi_status fsi_case_grid(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         fsi_grid *grid);
/* `steps`, or as many as IB2d takes from `start` to Tfinal. */
fsi_status fsi_case_steps(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          double start, long *steps);

#endif
