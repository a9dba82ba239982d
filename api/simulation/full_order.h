/* The full-order model of a case, whichever it has. */
#ifndef FSI_API_SIMULATION_FULL_ORDER_H
#define FSI_API_SIMULATION_FULL_ORDER_H

#include "api/simulation/fom_job.h"
#include "ib2d/setup/folder.h"

fsi_status fsi_simulate_case(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);

#endif
