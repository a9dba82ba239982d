/* The semi-implicit step, by second-order backward differences. docs/time-steps.md has the scheme.
 */
#ifndef FSI_IB2D_STEPPERS_IMPLICIT_H
#define FSI_IB2D_STEPPERS_IMPLICIT_H

#include "ib2d/steppers/stages.h"
#include "ib2d/steppers/structure_step.h"

typedef struct {
    const fsi_outer_forces *outer;
    fsi_structure_step *structure;
    double *const *earlier; /* the flow a step ago */
    double *base[2];        /* û of the backward difference */
    double *forces;         /* on the points, with the guess of the rows' */
} fsi_implicit;

/* What stands in its way, in words; NULL if nothing does. */
const char *fsi_why_not_implicit(const fsi_system *system);
fsi_status fsi_implicit_new(fsi_ctx *ctx, const fsi_outer_forces *outer,
                            fsi_structure_step *structure, double *const *earlier,
                            fsi_implicit *out);
/* Advance the flow and set X_new. `speed` is the flow's largest. */
fsi_status fsi_try_implicit_step(fsi_ctx *ctx, const fsi_implicit *stepper, double dt, double speed,
                                 fsi_step_outcome *outcome);
void fsi_accept_implicit_step(const fsi_implicit *stepper);

#endif
