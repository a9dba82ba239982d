/* A fluid, with the solver that its boundaries call for. */
#ifndef FSI_FLUID_H
#define FSI_FLUID_H

#include "ib2d/fluid/solver.h"

/* At rest. */
fsi_status fsi_fluid_new(fsi_ctx *ctx, fsi_grid grid, double mu, double rho, double dt,
                         fsi_fluid *out);
void fsi_fluid_set_step(fsi_fluid *fluid, double dt, double gamma);
/* ny × nx values, at the nodes (i, j). */
void fsi_vorticity(const fsi_fluid *fluid, double *out);
double fsi_largest_divergence(const fsi_fluid *fluid);

#endif
