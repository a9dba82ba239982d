/* The paper's recipe: Glorot weights, full-batch Adam, and projection on D ≤ 0. */
#ifndef FSI_ADAM_H
#define FSI_ADAM_H

#include "rom/data/problem.h"
#include "rom/forecaster/forecaster.h"
#include "rom/paper/cell.h"

fsi_status fsi_train_adam(fsi_ctx *ctx, const fsi_problem *problem, const fsi_cell_rule *rule,
                          fsi_trained *out);

#endif
