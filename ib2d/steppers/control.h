/* Steps that are chosen, checked, and taken back if they went wrong. */
#ifndef FSI_IB2D_STEPPERS_CONTROL_H
#define FSI_IB2D_STEPPERS_CONTROL_H

#include "ib2d/steppers/step_size.h"

/* Set sim->control, if dt or the stepper calls for it. */
fsi_status fsi_control_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim);
/* One step, which is closed. A numeric dt is covered whole, if need be in parts. */
fsi_status fsi_take_controlled_step(fsi_ctx *ctx, fsi_sim *sim, bool *is_sound);
const fsi_pace *fsi_pace_of(const fsi_control *control);
/* Append what a checkpoint must hold. Returns how many. */
long fsi_list_control(const fsi_sim *sim, fsi_item *items);
/* Once those are filled in. */
fsi_status fsi_resume_control(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store);

#endif
