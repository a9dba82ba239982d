/* What acts on a simulation from outside: its initial flow, forces on the fluid, and the built-in
 * drivers that stand in for the commonest hooks. */
#ifndef FSI_FORCING_H
#define FSI_FORCING_H

#include "ib2d/step/simulation.h"

/* A table's column driven as base + amplitude · sin(2π f t), over a range of its rows. */
typedef struct {
    fsi_mat target, base, amplitude;
    double frequency;
} fsi_wave;

struct fsi_forcing {
    double *steady[2];   /* for each row: the body force and what sustains a shear */
    double *brinkman;    /* B, or NULL */
    double *buoyancy[2]; /* b, or NULL; the hook fills it */
    fsi_wave waves[2];
    long n_waves;
};

/* Also sets the initial flow. */
fsi_status fsi_forcing_new(fsi_ctx *ctx, fsi_sim *sim, long series);
/* Stage 2: rest lengths and anchors at the current time. */
void fsi_drive_structure(const fsi_sim *sim);
/* Stage 4: set the fluid's force to everything but the structure's. */
fsi_status fsi_force_fluid(fsi_ctx *ctx, fsi_sim *sim);
/* Component c of the Taylor-Green vortex at t = 0. */
double fsi_taylor_green(const fsi_sim *sim, int c, double x, double y);

#endif
