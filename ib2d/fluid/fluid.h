/* Incompressible Navier-Stokes flow, second order in space and time. Below, N is advection, and
 * Solve projects on divergence-free fields and inverts 1 − γν∇². The boundaries decide how it does
 * so. */
#ifndef FSI_IB2D_FLUID_FLUID_H
#define FSI_IB2D_FLUID_FLUID_H

#include "ib2d/fluid/solver.h"

/* At rest. */
fsi_status fsi_fluid_new(fsi_ctx *ctx, fsi_grid grid, double mu, double rho, double dt,
                         fsi_fluid *out);
/* A periodic fluid without viscosity, on the same cells. It shares the fields of the other. */
fsi_status fsi_inviscid_twin(fsi_ctx *ctx, const fsi_fluid *fluid, fsi_fluid *out);
void fsi_fluid_set_step(fsi_fluid *fluid, double dt, double gamma);

/* The two time schemes. Each is false once the flow is no longer finite.
 *
 * The midpoint rule, with γ = Δt/2. It leaves u_h in the carrier.
 *
 *     u_h = Solve(u + ½Δt (f/ρ − N(u)))
 *     u⁺  = Solve(u + Δt (f/ρ + ½ν ∇²u − N(u_h))) */
bool fsi_fluid_midpoint_step(fsi_fluid *fluid);
/* A backward difference, with a guess of u⁺ in the carrier: u⁺ = Solve(base + γ (f/ρ − N(guess))).
 */
bool fsi_fluid_backward_step(fsi_fluid *fluid, double *const base[2]);

#endif
