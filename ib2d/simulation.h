/* The immersed-boundary simulation of a case. docs/solver.md gives the time step. */
#ifndef FSI_IB2D_SIMULATION_H
#define FSI_IB2D_SIMULATION_H

#include "ib2d/structure/system.h"

/* Each part reads its options here, and never again. Their texts and lists must outlive it. */
fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out);
/* Fails when the run blows up, leaving X and `step` at the last good step. With dt = auto, steps
 * land on the times of the samples and dumps. */
fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim);

#endif
