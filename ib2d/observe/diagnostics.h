/* Single numbers that describe the state of a simulation. */
#ifndef FSI_IB2D_OBSERVE_DIAGNOSTICS_H
#define FSI_IB2D_OBSERVE_DIAGNOSTICS_H

#include "ib2d/simulation.h"
#include "shared/data/history.h"

/* Those that are too costly to take unasked. */
typedef struct {
    bool vortex; /* the error against the Taylor-Green vortex, and the divergence */
    bool pressure_jump;
} fsi_extra_diagnostics;

/* Sets values[FSI_DIAGNOSTIC_COUNT], the geometric ones aside. `scratch` holds ny × nx. */
void fsi_sim_diagnose(fsi_sim *sim, fsi_extra_diagnostics extra, double *scratch, double *values);

#endif
