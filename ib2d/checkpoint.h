/* A simulation seen from outside: snapshots for output, and its whole state for checkpoints. */
#ifndef FSI_IB2D_CHECKPOINT_H
#define FSI_IB2D_CHECKPOINT_H

#include "ib2d/simulation.h"
#include "shared/data/snapshot.h"

fsi_snapshot fsi_sim_snapshot(fsi_sim *sim);
/* Everything that changes in time. */
fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store);
fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store);

#endif
