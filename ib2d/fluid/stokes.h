/* One Stokes step between boundaries that are at rest: u − g ∇²u + ∇φ = r and div u = 0. Viscosity
 * and projection are solved together, so there is no splitting error at a wall, and the operator
 * from r to u is symmetric. */
#ifndef FSI_IB2D_FLUID_STOKES_H
#define FSI_IB2D_FLUID_STOKES_H

#include "ib2d/fluid/stream.h"

typedef struct {
    fsi_grid grid;
    int workers;
    double g;
    fsi_stream_solver *stream;
    double *psi;
    double *mean, *pivots; /* the mean flow along a periodic axis, across the other */
} fsi_stokes;

fsi_status fsi_stokes_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_stokes *out);
void fsi_stokes_tune(fsi_stokes *stokes, double g);
/* u += scale · the solution, at the inner nodes. */
void fsi_stokes_add(const fsi_stokes *stokes, double *const r[2], double scale, double *const u[2]);

#endif
