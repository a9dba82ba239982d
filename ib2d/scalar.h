/* A concentration that the flow carries, which diffuses and has sources at the points. */
#ifndef FSI_SCALAR_H
#define FSI_SCALAR_H

#include "ib2d/simulation.h"

struct fsi_scalar {
    double *C, *next;
    double diffusivity;
    fsi_coupling coupling; /* Peskin's kernel on the scalar nodes, under either scheme */
    double *values, *weights;
};

fsi_status fsi_scalar_new(fsi_ctx *ctx, fsi_sim *sim);
/* One forward-Euler step with the current velocity and positions. False once it is not finite. */
bool fsi_scalar_step(fsi_sim *sim);

#endif
