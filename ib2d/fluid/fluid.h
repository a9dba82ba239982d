/* Incompressible Navier-Stokes flow on a periodic grid, second order in space and time:
 *
 *     u_h = Solve(u + ½Δt (f/ρ − N(u)))
 *     u⁺  = Solve(u + Δt (f/ρ + (μ/2ρ) ∇²u − N(u_h)))
 *
 * Solve projects on divergence-free fields and inverts 1 − (μΔt/2ρ) ∇². */
#ifndef FSI_FLUID_H
#define FSI_FLUID_H

#include "ib2d/fluid/spectral.h"

typedef struct {
    fsi_grid grid;
    double mu, rho, dt;
    double *u[2];    /* velocity */
    double *half[2]; /* u_h of the last step */
    double *f[2];    /* force per unit area, set by the caller before a step */
    int workers;
    fsi_spectral *spectral;
    double *stream_symbol;    /* from the curl of the right-hand side to the stream function */
    double *pressure_symbol;  /* NULL until fsi_fluid_prepare_pressure */
    double *scratch;          /* rows for each worker */
    double (*row_sums)[2][2]; /* of the right-hand side: row, component, parity of i */
    double *null_modes;       /* four rows: parity of j, component */
} fsi_fluid;

/* At rest. */
fsi_status fsi_fluid_new(fsi_ctx *ctx, fsi_grid grid, double mu, double rho, double dt,
                         fsi_fluid *out);
/* False once the flow is no longer finite. */
bool fsi_fluid_step(fsi_fluid *fluid);
/* half = Solve(f/ρ): the flow's response to a force, for the stability estimate. */
void fsi_fluid_respond(fsi_fluid *fluid);

/* Pressure is computed only when it is wanted. */
fsi_status fsi_fluid_prepare_pressure(fsi_ctx *ctx, fsi_fluid *fluid);
/* That of the last step, with mean 0. These write ny × nx values without padding, at (i, j). */
void fsi_fluid_pressure(const fsi_fluid *fluid, double *out);
void fsi_fluid_vorticity(const fsi_fluid *fluid, double *out);
/* The largest discrete divergence. */
double fsi_fluid_divergence(const fsi_fluid *fluid);

#endif
