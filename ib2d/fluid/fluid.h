/* Making a fluid, with the solver that its boundaries call for. */
#ifndef FSI_FLUID_H
#define FSI_FLUID_H

#include "ib2d/fluid/solver.h"

/* At rest. */
fsi_status fsi_fluid_new(fsi_ctx *ctx, fsi_grid grid, double mu, double rho, double dt,
                         fsi_fluid *out);

#endif
