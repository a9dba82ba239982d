/* Incompressible Navier-Stokes flow on a grid, second order in space and time:
 *
 *     u_h = Solve(u + ½Δt (f/ρ − N(u)))
 *     u⁺  = Solve(u + Δt (f/ρ + (μ/2ρ) ∇²u − N(u_h)))
 *
 * Solve projects on divergence-free fields and inverts 1 − γ (μ/ρ) ∇², where γ = Δt/2. How, depends
 * on the boundaries: fluid.c picks the solver. */
#ifndef FSI_SOLVER_H
#define FSI_SOLVER_H

#include "ib2d/fluid/sides.h"

#define FSI_LARGEST_SOUND_VELOCITY 1e100 /* a flow beyond it counts as not finite */

typedef struct fsi_fluid fsi_fluid;

typedef struct {
    /* Set `own`. */
    fsi_status (*prepare)(fsi_ctx *ctx, fsi_fluid *fluid);
    /* Take in a new γ. */
    void (*retune)(fsi_fluid *fluid);
    /* Take in a velocity that was set from outside. */
    void (*accept_velocity)(fsi_fluid *fluid);
    /* False once the flow is no longer finite. */
    bool (*step)(fsi_fluid *fluid);
    /* The same for a step of any γ, in one stage: u = Solve(base + γ (f/ρ − N(half))). */
    bool (*step_from)(fsi_fluid *fluid, double *const base[2]);
    /* out = Solve(force/ρ), with the boundaries at rest. As an operator it is symmetric. */
    void (*respond)(fsi_fluid *fluid, double *const force[2], double *const out[2]);
    /* That of the last step, with mean 0. It writes ny × nx values, at the nodes (i, j). */
    void (*pressure)(const fsi_fluid *fluid, double *out);
} fsi_fluid_solver;

struct fsi_fluid {
    fsi_grid grid;
    double mu, rho, dt, gamma;
    double time; /* at the start of the step */
    fsi_sides sides;
    double *u[2];    /* velocity */
    double *half[2]; /* u_h of the last step */
    double *f[2];    /* force per unit area, set by the caller before a step */
    int workers;     /* threads that share the rows */
    const fsi_fluid_solver *solver;
    void *own; /* the solver's */
};

extern const fsi_fluid_solver fsi_periodic_solver, fsi_bounded_solver;

#endif
