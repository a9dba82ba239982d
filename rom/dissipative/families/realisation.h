/* From a dissipative linear system to the model's form. */
#ifndef FSI_ROM_DISSIPATIVE_FAMILIES_REALISATION_H
#define FSI_ROM_DISSIPATIVE_FAMILIES_REALISATION_H

#include "rom/dissipative/fitter/fitted.h"

/* A linear system y' = A y with A + Aᵀ ≤ 0, whose first l states are root · (x − rest). */
typedef struct {
    fsi_mat A, root;
    double *rest;
    fsi_mat starts; /* series × states */
} fsi_linear_dissipative;

/* Put such a system in the model's form, with the energy ½|root (x − rest)|². The model has no term
 * that leads from x straight to x'. With `fast` > 0, l more latent variables of that rate stand in
 * for it; otherwise it is dropped. */
fsi_status fsi_realise(fsi_ctx *ctx, const fsi_linear_dissipative *system, double fast,
                       fsi_dissipative_fit *out);

/* Replace that energy by the identity, where the root is a multiple of I and the rest is 0. */
void fsi_take_identity_energy(fsi_dissipative_fit *fitted);
/* Or give it polynomials of this degree, all zero so far. */
fsi_status fsi_add_polynomials(fsi_ctx *ctx, long degree, fsi_dissipative *model);

#endif
