/* All of a simulation that changes in time, in a file. */
#ifndef FSI_IB2D_CHECKPOINT_H
#define FSI_IB2D_CHECKPOINT_H

#include "ib2d/simulation.h"

fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store);
fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store);

#endif
