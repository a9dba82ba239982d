/* Conjugate gradients for the tensions of one implicit step:
 *
 *     (1/K + γ²/m + γ² B (M + ε m₀) Bᵀ + L C Lᵀ) λ = λ₀/K + B (X̂ + γ I u(0) − H) − L C G
 *
 * M = I Solve S/ρ takes one solve of the fluid, and m₀ is a point's own share of it. L is the ties'
 * lever on their frames, whose other forces have the gradient G and the compliance C. */
#ifndef FSI_IB2D_STEPPERS_MULTIPLIERS_H
#define FSI_IB2D_STEPPERS_MULTIPLIERS_H

#include "ib2d/steppers/preconditioner.h"
#include "ib2d/structure/system.h"

typedef struct {
    fsi_row_set set;
    fsi_preconditioner *preconditioner;
    double *lambda;
    double *residual, *direction, *product, *preconditioned; /* for each row */
    double *forces, *response_at_points, *added;             /* for each point */
    double *velocity;                                        /* of the fluid at the points */
    double *force_field[2], *response[2];
    double (*shifts)[FSI_POSE]; /* of each frame's pose */
} fsi_multipliers;

fsi_status fsi_multipliers_new(fsi_ctx *ctx, fsi_system *system, fsi_multipliers *out);
/* The flow, `velocity` and the loads arrive as they are for the guess in `lambda`, and leave as
 * they are for the solution. `base` is X̂, and `slip` the error allowed in a velocity. Returns the
 * number of iterations, which is negative if they did not converge. */
long fsi_solve_multipliers(fsi_multipliers *t, fsi_system *system, const double *base, double slip);

#endif
