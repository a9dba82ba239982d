/* The semi-implicit step, by second-order backward differences. docs/time-steps.md has the scheme.
 */
#ifndef FSI_IB2D_STEPPERS_IMPLICIT_H
#define FSI_IB2D_STEPPERS_IMPLICIT_H

#include "ib2d/steppers/stages.h"

typedef struct fsi_implicit fsi_implicit;

/* What stands in its way, in words; NULL if nothing does. */
const char *fsi_why_not_implicit(const fsi_system *system);
fsi_status fsi_implicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            fsi_implicit **out);

typedef struct {
    bool is_sound; /* false too if the solve did not converge */
    long solves;
    double operations; /* besides those of the solves */
} fsi_step_outcome;

/* Advance the flow and set X_new. `speed` is the flow's largest, which sets the tolerance. */
fsi_status fsi_try_implicit_step(fsi_ctx *ctx, fsi_implicit *implicit, double dt, double speed,
                                 fsi_step_outcome *out);
void fsi_accept_implicit_step(fsi_implicit *implicit);
/* After a step of another kind, the next one starts afresh. */
void fsi_forget_steps(fsi_implicit *implicit);
long fsi_count_rows(const fsi_implicit *implicit);

fsi_status fsi_save_implicit(fsi_ctx *ctx, fsi_implicit *implicit, fsi_store *store);
fsi_status fsi_restore_implicit(fsi_ctx *ctx, fsi_implicit *implicit, const fsi_store *store);

#endif
