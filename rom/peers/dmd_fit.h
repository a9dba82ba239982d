/* Fitting the Hankel DMD peer. Its rank is chosen as `auto` chooses a size, by forecasting
 * held-back data. */
#ifndef FSI_DMD_FIT_H
#define FSI_DMD_FIT_H

#include "rom/data/problem.h"
#include "rom/forecaster/forecaster.h"

fsi_status fsi_train_dmd(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *out);

#endif
