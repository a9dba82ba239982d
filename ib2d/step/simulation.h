/* The immersed-boundary simulation of a case. docs/solver.md gives the time step. */
#ifndef FSI_SIMULATION_H
#define FSI_SIMULATION_H

#include "ib2d/hooks/hooks.h"
#include "ib2d/step/drive.h"
#include "ib2d/step/forcing.h"
#include "ib2d/step/scalar.h"

typedef struct {
    const char *folder; /* for messages */
    fsi_fluid fluid;
    fsi_structure structure;
    fsi_coupling coupling;
    fsi_moment now;
    fsi_loads loads;  /* of the last step */
    double *velocity; /* of the points; scratch between steps */
    double start_time;
    fsi_initial_flow initial_flow;
    fsi_drive drive;
    fsi_forcing forcing;
    fsi_scalar scalar;
    fsi_hooks hooks;
} fsi_sim;

/* Each part reads its options here, and never again. Their texts and lists must outlive it. */
fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out);
/* Fails when the run blows up, leaving X and `step` at the last good step. Allocates nothing. */
fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim);

/* The time that results carry. Unlike now.time, it gathers no round-off. */
static inline double fsi_sim_clock(const fsi_sim *sim)
{
    return sim->start_time + (double)sim->now.step * sim->now.dt;
}

#endif
