/* Advancing a system in time. Unless all steps are explicit and of one given length, each is
 * chosen, checked, and taken back if it went wrong. */
#ifndef FSI_IB2D_STEPPERS_CONTROL_H
#define FSI_IB2D_STEPPERS_CONTROL_H

#include "ib2d/steppers/limits.h"
#include "ib2d/steppers/stages.h"

typedef struct fsi_control fsi_control;

/* The system and the outer forces must outlive it. */
fsi_status fsi_control_new(fsi_ctx *ctx, const fsi_options *options, fsi_system *system,
                           const fsi_outer_forces *outer, fsi_fixed_limits limits,
                           fsi_control **out);
/* Whether dt is a number and the stepper explicit, so that stability is up to the user. */
bool fsi_has_given_explicit_steps(const fsi_control *control);
/* One step. A numeric dt is covered whole, if need be in parts. If no step is sound, X stays as it
 * was. */
fsi_status fsi_advance(fsi_ctx *ctx, fsi_control *control, fsi_step_ending *ending);

typedef struct {
    long repeats, solves, implicit_steps;
    double shortest_step, longest_step; /* NaN unless dt = auto has taken some */
} fsi_work_done;

fsi_work_done fsi_work_of(const fsi_control *control);

fsi_status fsi_save_control(fsi_ctx *ctx, fsi_control *control, fsi_store *store);
/* Take over only the length of the step and the counts of work, if the checkpoint has them. */
fsi_status fsi_restart_control(fsi_ctx *ctx, fsi_control *control, const fsi_store *store);
fsi_status fsi_restore_control(fsi_ctx *ctx, fsi_control *control, const fsi_store *store);

#endif
