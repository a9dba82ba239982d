/* A fluid on a grid, and what a solver for one kind of boundary must give it. */
#ifndef FSI_IB2D_FLUID_SOLVER_H
#define FSI_IB2D_FLUID_SOLVER_H

#include "ib2d/fluid/sides.h"

#define FSI_LARGEST_SOUND_VELOCITY 1e100 /* a flow beyond it counts as not finite */

typedef struct fsi_fluid fsi_fluid;

/* One stage of a time step, with ν = μ/ρ and N for advection:
 *
 *     result − γν ∇²result + span ∇p/ρ = base + diffusion ∇²base + span (f/ρ − N(carrier))
 *
 * and div result = 0. γ and f are the fluid's. The result may take the place of the base. */
typedef struct {
    double span;
    double diffusion; /* ν times the part of the span in which viscosity is explicit */
    double time;      /* of the result, for the boundaries */
    double *const *base, *const *carrier, *const *result;
} fsi_stage;

typedef struct {
    /* Set `own`. */
    fsi_status (*prepare)(fsi_ctx *ctx, fsi_fluid *fluid);
    /* Take in a new γ. */
    void (*retune)(fsi_fluid *fluid);
    /* Take in a velocity that was set from outside. */
    void (*accept_velocity)(fsi_fluid *fluid);
    /* False once the flow is no longer finite. */
    bool (*solve_stage)(fsi_fluid *fluid, const fsi_stage *stage);
    /* out − γν ∇²out + ∇φ = force/ρ and div out = 0, with the boundaries at rest. The operator from
     * the force to the velocity is symmetric. */
    void (*respond)(fsi_fluid *fluid, double *const force[2], double *const out[2]);
    /* That of the last stage, with mean 0. It writes ny × nx values, at the nodes (i, j). */
    void (*pressure)(const fsi_fluid *fluid, double *out);
} fsi_fluid_solver;

struct fsi_fluid {
    fsi_grid grid;
    double mu, rho;
    double time;  /* at the start of the step */
    double dt;    /* the length of the step */
    double gamma; /* the part of it in which viscosity is implicit */
    fsi_sides sides;
    double *u[2];       /* velocity */
    double *carrier[2]; /* the velocity that did the advection in the last stage */
    double *f[2];       /* force per unit area, set by the caller before a step */
    int workers;        /* threads that share the rows */
    const fsi_fluid_solver *solver;
    void *own; /* the solver's */
};

extern const fsi_fluid_solver fsi_periodic_solver, fsi_bounded_solver;

#endif
