/* Single numbers that describe the state of a simulation. */
#ifndef FSI_DIAGNOSTICS_H
#define FSI_DIAGNOSTICS_H

#include "ib2d/step/simulation.h"
#include "shared/data/history.h"

/* Sets values[FSI_DIAGNOSTIC_COUNT], the geometric ones aside. `scratch` holds ny × nx. */
fsi_status fsi_sim_diagnose(fsi_ctx *ctx, fsi_sim *sim, double *scratch, double *values);

#endif
