/* The explicit step, by the midpoint rule. docs/solver.md lists its stages. */
#ifndef FSI_IB2D_STEPPERS_EXPLICIT_H
#define FSI_IB2D_STEPPERS_EXPLICIT_H

#include "ib2d/steppers/stages.h"

typedef struct {
    fsi_system *system;
    const fsi_outer_forces *outer;
    bool steps_are_equal; /* and all explicit, as in IB2d */
    double *velocity;     /* of the fluid at the points */
} fsi_explicit;

fsi_status fsi_explicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            bool steps_are_equal, fsi_explicit *out);
/* Advance the flow and set X_new. *is_sound is false if either has blown up. */
fsi_status fsi_try_explicit_step(fsi_ctx *ctx, const fsi_explicit *stepper, double dt,
                                 bool *is_sound);
void fsi_accept_explicit_step(const fsi_explicit *stepper);

#endif
