/* Incompressible Navier-Stokes flow on a grid, second order in space and time:
 *
 *     u_h = Solve(u + ½Δt (f/ρ − N(u)))
 *     u⁺  = Solve(u + Δt (f/ρ + (μ/2ρ) ∇²u − N(u_h)))
 *
 * Solve projects on divergence-free fields and inverts 1 − (μΔt/2ρ) ∇². How, depends on the
 * boundaries: each kind has a solver, which is a file here and a row in fluid.c. */
#ifndef FSI_SOLVER_H
#define FSI_SOLVER_H

#include "ib2d/fluid/grid.h"

typedef struct fsi_fluid fsi_fluid;

typedef struct {
    /* Set `own`. */
    fsi_status (*prepare)(fsi_ctx *ctx, fsi_fluid *fluid);
    /* Take in a velocity that was set from outside. */
    void (*accept_velocity)(fsi_fluid *fluid);
    /* False once the flow is no longer finite. */
    bool (*step)(fsi_fluid *fluid);
    /* half = Solve(f/ρ): the flow's response to a force, for the stability estimate. */
    void (*respond)(fsi_fluid *fluid);
    /* Pressure is computed only when it is wanted, and this comes first. */
    fsi_status (*prepare_pressure)(fsi_ctx *ctx, fsi_fluid *fluid);
    /* That of the last step, with mean 0. These two write ny × nx values, at the nodes (i, j). */
    void (*pressure)(const fsi_fluid *fluid, double *out);
    void (*vorticity)(const fsi_fluid *fluid, double *out);
    /* The largest discrete divergence. */
    double (*divergence)(const fsi_fluid *fluid);
} fsi_fluid_solver;

struct fsi_fluid {
    fsi_grid grid;
    double mu, rho, dt;
    double *u[2];    /* velocity */
    double *half[2]; /* u_h of the last step */
    double *f[2];    /* force per unit area, set by the caller before a step */
    int workers;     /* threads that share the rows */
    const fsi_fluid_solver *solver;
    void *own; /* the solver's */
};

extern const fsi_fluid_solver fsi_periodic_solver;

#endif
