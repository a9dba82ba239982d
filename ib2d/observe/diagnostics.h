/* Single numbers that describe the state of a simulation. */
#ifndef FSI_IB2D_OBSERVE_DIAGNOSTICS_H
#define FSI_IB2D_OBSERVE_DIAGNOSTICS_H

#include "ib2d/forcing/initial_flow.h"
#include "ib2d/structure/system.h"
#include "shared/data/history.h"

/* Those that are costly are taken only if `measure` asks for them. */
typedef struct {
    const fsi_initial_flow *vortex; /* against which the error is taken; or NULL */
    double *pressure;               /* room for the pressure jump; or NULL */
    double *forces;                 /* room for those of one part */
} fsi_diagnostics;

fsi_status fsi_diagnostics_new(fsi_ctx *ctx, const fsi_options *options, const fsi_system *system,
                               const fsi_initial_flow *initial_flow, fsi_diagnostics *out);
/* Sets values[FSI_DIAGNOSTIC_COUNT], the geometric ones aside. */
void fsi_diagnose(const fsi_diagnostics *diagnostics, const fsi_system *system, double *values);

#endif
