/* What the explicit and the implicit step have in common. */
#ifndef FSI_IB2D_STEPPERS_STAGES_H
#define FSI_IB2D_STEPPERS_STAGES_H

#include "ib2d/structure/system.h"

typedef bool fsi_part_filter(const struct fsi_part *part);

/* Make room for a new H, and say at which time it stands. */
void fsi_open_step(fsi_sim *sim, double dt, double gamma, double force_time);
/* Stages 2 and 3, and stage 4 but for the spreading. Drivers and hooks are shown this time. Fibres
 * that are `left_out`, which may be NULL, give no force. */
fsi_status fsi_gather_forces(fsi_ctx *ctx, fsi_sim *sim, double shown_time,
                             fsi_part_filter *left_out);
/* Stage 8: ghost masses, frames, bonds and tracers follow, and so does the time. */
void fsi_close_step(fsi_sim *sim, fsi_part_filter *left_out);
/* Append what a step changes before it is closed; then the tables, if asked. Returns how many. */
long fsi_list_state(const fsi_sim *sim, bool with_tables, fsi_item *items);

#endif
