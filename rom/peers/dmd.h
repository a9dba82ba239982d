/* The Hankel DMD peer: z⁺ = A z and x = rest + Rᵀ z, for any matrix A. With control,
 * z⁺ also gains B (u⁺, u, 1). */
#ifndef FSI_DMD_H
#define FSI_DMD_H

#include "rom/forecaster/dynamics.h"

typedef struct {
    fsi_mat A, R;
    fsi_mat B; /* without columns if there are no inputs */
    double *rest;
    double *z_initial, *x_initial;
    fsi_mat gain; /* z(0) = z_initial + gain (x(0) − x_initial) */
} fsi_dmd;

extern const fsi_method fsi_dmd_method;

/* It sets only what follows from the weights. It refers to the weights, which must outlive it. */
fsi_dynamics fsi_dmd_dynamics(const fsi_dmd *dmd);

#endif
