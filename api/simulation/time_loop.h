/* A flow simulation from start to end, with its samples, field dumps, history and checkpoints. */
#ifndef FSI_API_SIMULATION_TIME_LOOP_H
#define FSI_API_SIMULATION_TIME_LOOP_H

#include "api/simulation/fom_job.h"
#include "ib2d/setup/folder.h"

fsi_status fsi_simulate_flow(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);

#endif
