/* The explicit step, by the midpoint rule. docs/solver.md lists its stages. The forces of bodies
 * are guessed for it, and corrected at its end. */
#ifndef FSI_IB2D_STEPPERS_EXPLICIT_H
#define FSI_IB2D_STEPPERS_EXPLICIT_H

#include "ib2d/steppers/stages.h"
#include "ib2d/steppers/structure_step.h"

typedef struct {
    fsi_system *system;
    const fsi_outer_forces *outer;
    fsi_structure_step *bodies; /* NULL without any */
    bool steps_are_equal;       /* and all explicit, as in IB2d */
    double *velocity;           /* of the fluid at the points */
    double *mid_forces; /* on the points in the middle of the step, where there are bodies */
} fsi_explicit;

fsi_status fsi_explicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            fsi_explicit *out);
/* Advance the flow and set X_new. `speed` is the flow's largest. */
fsi_status fsi_try_explicit_step(fsi_ctx *ctx, const fsi_explicit *stepper, double dt, double speed,
                                 fsi_step_outcome *outcome);
void fsi_accept_explicit_step(const fsi_explicit *stepper);

#endif
