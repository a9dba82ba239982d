/* Checkpoints of bodies from the releases in which springs held every body. */
#ifndef FSI_IB2D_PENALTY_CHECKPOINT_H
#define FSI_IB2D_PENALTY_CHECKPOINT_H

#include "ib2d/simulation.h"

bool fsi_is_penalty_checkpoint(const fsi_system *system, const fsi_store *store);
/* Take over the points, the motions of the frames, and the state of all other parts. The flow and
 * the clock must have been restored. The forces of the bodies start afresh. */
fsi_status fsi_migrate_structure(fsi_ctx *ctx, fsi_system *system, const fsi_store *store);

#endif
