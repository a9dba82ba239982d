/* J(x) at one x, for many products with single vectors. The elements are differentiated once. */
#ifndef FSI_SHARED_ENERGY_JACOBIAN_H
#define FSI_SHARED_ENERGY_JACOBIAN_H

#include "shared/energy/energy.h"

typedef struct {
    const fsi_energy *energy;
    const double *x;
    double *blocks[FSI_MAX_TERMS]; /* NULL for a law that has no elements */
} fsi_jacobian;

fsi_status fsi_jacobian_new(fsi_ctx *ctx, const fsi_energy *energy, fsi_jacobian *out);
/* x must stay as it is while J is in use. */
void fsi_jacobian_at(fsi_jacobian *J, const double *x);
/* Jv = J v */
void fsi_jacobian_apply(const fsi_jacobian *J, const double *v, double *Jv);

#endif
