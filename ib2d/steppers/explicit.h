/* The explicit step, by the midpoint rule. */
#ifndef FSI_IB2D_STEPPERS_EXPLICIT_H
#define FSI_IB2D_STEPPERS_EXPLICIT_H

#include "ib2d/steppers/stages.h"

/* All but fsi_close_step. Hooks see the time `lead` steps after its start. If it blows up,
 * *is_sound is false and X is as it was. Otherwise the old X is in sim->velocity. */
fsi_status fsi_try_explicit_step(fsi_ctx *ctx, fsi_sim *sim, double dt, double lead,
                                 bool *is_sound);

#endif
