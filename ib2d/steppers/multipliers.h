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
    fsi_elements elements;
    fsi_preconditioner *preconditioner;
    double *lambda;
    double *residual, *direction, *product, *preconditioned; /* for each row */
    double *forces, *velocities, *added;                     /* for each point */
    double *force_field[2], *response[2];
    double (*shifts)[FSI_POSE]; /* of each frame's pose */
} fsi_tensions;

fsi_status fsi_tensions_new(fsi_ctx *ctx, fsi_sim *sim, fsi_tensions *out);
/* The flow, sim->velocity and the loads arrive as they are for the guess in `lambda`, and leave as
 * they are for the solution. `base` is X̂, and `slip` the error allowed in a velocity. Returns the
 * number of iterations, which is negative if they did not converge. */
long fsi_solve_tensions(fsi_tensions *t, fsi_sim *sim, const double *base, double slip);

#endif
