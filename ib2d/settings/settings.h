/* What follows from a case's keys: its grid, its length and the names of its files. */
#ifndef FSI_IB2D_SETTINGS_SETTINGS_H
#define FSI_IB2D_SETTINGS_SETTINGS_H

#include "ib2d/fluid/grid.h"
#include "shared/options/options.h"

/* `folder`/<string_name>.<extension> */
fsi_status fsi_case_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         const char *extension, const char **path);
/* The grid of the options, checked. */
fsi_status fsi_case_grid(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         fsi_grid *grid);
bool fsi_is_conservative(const fsi_options *options);
/* The case's numeric dt, also where dt = auto overrides it; 0 if it has none. */
double fsi_nominal_step(const fsi_options *options);
/* The unit vector of IB2d's gravity; zero when it is off. */
void fsi_gravity_direction(const fsi_options *options, double down[2]);
/* The acceleration of gravity on masses and bodies. */
void fsi_case_gravity(const fsi_options *options, double gravity[2]);
/* `steps`, or as many as IB2d takes from `start` to Tfinal. */
fsi_status fsi_case_steps(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          double start, long *steps);

#endif
