/* The forces on the fluid that come from neither the structure nor a hook. */
#ifndef FSI_IB2D_FORCING_VOLUME_FORCES_H
#define FSI_IB2D_FORCING_VOLUME_FORCES_H

#include "ib2d/forcing/inflow.h"
#include "ib2d/forcing/initial_flow.h"

typedef struct {
    double *steady[2];   /* for each row: the body force, and −μ∇²U, which sustains a shear */
    double *brinkman;    /* B, or NULL */
    double *buoyancy[2]; /* b, or NULL; the hook fills it */
    fsi_inflow inflow;
} fsi_forcing;

fsi_status fsi_forcing_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           const fsi_initial_flow *flow, const fsi_fluid *fluid, fsi_forcing *out);
/* The fastest rate at which they relax the velocity. It limits the step. */
double fsi_forcing_decay(const fsi_forcing *forcing, const fsi_fluid *fluid);
/* Set the fluid's force to these. The concentration is NULL where there is none. */
void fsi_force_fluid(const fsi_forcing *forcing, const double *concentration, double time,
                     fsi_fluid *fluid);

#endif
