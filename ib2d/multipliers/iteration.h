/* Conjugate gradients for the multipliers λ of one step, and for the changes δ of the frames'
 * poses:
 *
 *     (C + γ²/m + γ² B M Bᵀ + γ B D Bᵀ) λ − L δ = c + B (X̂ − X_guess + γ V₀)
 *                                  Lᵀ λ + H δ = −G
 *
 * C, c, B, L and m are the rows' compliances, strains, slopes, levers and own masses, and H and G
 * are the frames' equations. V₀ is the velocity of the points without λ, and D is their slip. Each
 * product with M = I Solve S/ρ takes one solve of the fluid. The unknowns are −δ and then λ, which
 * makes the matrix symmetric. With frames it is not definite, but the preconditioner has the same
 * form. */
#ifndef FSI_IB2D_MULTIPLIERS_ITERATION_H
#define FSI_IB2D_MULTIPLIERS_ITERATION_H

#include "ib2d/multipliers/preconditioner.h"
#include "ib2d/structure/slip.h"
#include "ib2d/structure/system.h"

typedef struct {
    fsi_system *system;
    fsi_row_set set;
    fsi_preconditioner *preconditioner;
    fsi_slip slip;
    double gamma;
    double *base;     /* X̂ of the backward difference */
    double *unknowns; /* −δ, then λ */
    double *lambda;   /* its second part */
    double *residual, *direction, *product, *preconditioned;
    /* Of each point. Forces are true ones, divided by the usual weight Δs. */
    double *velocity;   /* at the end of the step */
    double *row_forces; /* that the flow has felt */
    double *trial_forces, *trial_velocity, *trial_motion, *spread_forces;
    double *force_field[2], *response[2];
} fsi_iteration;

fsi_status fsi_iteration_new(fsi_ctx *ctx, fsi_system *system, fsi_part_filter *takes,
                             fsi_iteration *out);
/* Spreading and interpolation, at the points that the coupling has located and with the inner
 * points of slip.h. */
void fsi_spread_from_markers(const fsi_iteration *it, const double *forces, double *const field[2]);
void fsi_interpolate_to_markers(const fsi_iteration *it, double *const field[2], double *velocity);
/* Bring the flow, `velocity` and `row_forces` in line with a λ that was changed. One solve. */
void fsi_apply_multipliers(const fsi_iteration *it);

typedef struct {
    long iterations;
    bool has_converged;
} fsi_iteration_result;

/* The flow, `velocity` and `row_forces` arrive as they are for the guess in λ, and leave as they
 * are for the solution. The coupling must have located X_guess. `tolerance` is the error allowed in
 * the velocity of a point. */
fsi_iteration_result fsi_iterate(const fsi_iteration *it, double tolerance);

#endif
