/* The concentration of a case, from its keys and its file. */
#ifndef FSI_IB2D_SETUP_READ_CONCENTRATION_H
#define FSI_IB2D_SETUP_READ_CONCENTRATION_H

#include "ib2d/fluid/concentration.h"
#include "shared/options/options.h"

fsi_status fsi_read_concentration(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                  const fsi_grid *grid, long n_points, fsi_concentration *scalar);

#endif
