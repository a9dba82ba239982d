/* A concentration that the flow carries, which diffuses and has sources at the points. */
#ifndef FSI_SCALAR_H
#define FSI_SCALAR_H

#include "ib2d/step/simulation.h"

struct fsi_scalar {
    double *C, *next;
    double diffusivity;
    fsi_coupling coupling; /* Peskin's kernel on the scalar nodes, under either scheme */
    double *values, *weights;
};

/* Whether a step takes the two axes one after the other, as IB2d's does without WENO or sources. */
static inline bool fsi_scalar_is_split(const fsi_options *options)
{
    return fsi_int(options, OPT_ADVECTION) == 0 && fsi_int(options, OPT_SOURCE) == 0;
}

fsi_status fsi_scalar_new(fsi_ctx *ctx, fsi_sim *sim);
/* One forward-Euler step with the current velocity and positions. False once it is not finite. */
bool fsi_scalar_step(fsi_sim *sim);

#endif
