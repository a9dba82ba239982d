/* The immersed-boundary simulation of a case. docs/solver.md gives the time step. */
#ifndef FSI_IB2D_SIMULATION_H
#define FSI_IB2D_SIMULATION_H

#include "ib2d/forcing/drive.h"
#include "ib2d/forcing/volume_forces.h"
#include "ib2d/hooks/hooks.h"
#include "ib2d/steppers/control.h"

typedef struct fsi_sim {
    const char *folder; /* for messages */
    fsi_system system;
    fsi_initial_flow initial_flow;
    /* What acts on the system from outside. */
    fsi_drive drive;
    fsi_forcing forcing;
    fsi_hooks hooks;
    double *extra_force; /* on the points, per unit depth, from a caller of the library; or NULL */
    fsi_outer_forces outer; /* these four, as the steppers see them */
    fsi_control *control;
    double *shown_forces; /* for snapshots; NULL if no markers are hidden */
} fsi_sim;

/* The options are read here, and never again. Their texts and lists must outlive it. */
fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out);
/* Fails when the run blows up, leaving X and `step` at the last good step. With dt = auto, steps
 * land on the times of the samples and dumps. */
fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim);

/* The warnings that are due before the first step, and after the last. */
fsi_status fsi_sim_advise(fsi_ctx *ctx, const fsi_options *options, const fsi_sim *sim);
void fsi_sim_review(const fsi_ctx *ctx, const fsi_sim *sim);

#endif
