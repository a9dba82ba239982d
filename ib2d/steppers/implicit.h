/* The semi-implicit step, by second-order backward differences. docs/time-steps.md has the scheme.
 */
#ifndef FSI_IB2D_STEPPERS_IMPLICIT_H
#define FSI_IB2D_STEPPERS_IMPLICIT_H

#include "ib2d/steppers/stages.h"

typedef struct fsi_implicit fsi_implicit;

/* What stands in its way, in words; NULL if nothing does. */
const char *fsi_why_not_implicit(const fsi_sim *sim);
fsi_status fsi_implicit_new(fsi_ctx *ctx, fsi_sim *sim, fsi_implicit **out);

typedef struct {
    bool is_sound; /* false too if the solve did not converge */
    long solves;
    double operations; /* besides those of the solves */
} fsi_implicit_outcome;

/* If it is sound, the old X is in sim->velocity, and fsi_close_implicit_step may follow. */
fsi_status fsi_try_implicit_step(fsi_ctx *ctx, fsi_implicit *implicit, fsi_sim *sim, double dt,
                                 double speed, fsi_implicit_outcome *out);
void fsi_close_implicit_step(fsi_implicit *implicit, fsi_sim *sim);
/* After a step of another kind, the next one starts afresh. */
void fsi_forget_steps(fsi_implicit *implicit);
long fsi_count_rows(const fsi_implicit *implicit);
/* Append what a checkpoint must hold. Returns how many. */
long fsi_list_implicit(const fsi_implicit *implicit, const fsi_sim *sim, fsi_item *items);
fsi_status fsi_resume_implicit(fsi_ctx *ctx, fsi_implicit *implicit, bool *is_sound);

#endif
