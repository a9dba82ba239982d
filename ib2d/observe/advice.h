/* Warnings before a run: a time step that is too long, and points that are too sparse. */
#ifndef FSI_IB2D_OBSERVE_ADVICE_H
#define FSI_IB2D_OBSERVE_ADVICE_H

#include "ib2d/simulation.h"

/* Call before stepping. */
fsi_status fsi_sim_advise(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim);
/* At the end of a run: warn of a rigid body that has given way. */
void fsi_sim_review(const fsi_ctx *ctx, const fsi_sim *sim);

#endif
