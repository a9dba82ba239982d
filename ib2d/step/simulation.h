/* The immersed-boundary simulation of a case. docs/solver.md gives the time step. */
#ifndef FSI_SIMULATION_H
#define FSI_SIMULATION_H

#include "ib2d/case/structure.h"
#include "ib2d/fluid/coupling.h"
#include "ib2d/fluid/fluid.h"
#include "shared/data/snapshot.h"
#include "shared/io/store.h"

typedef struct fsi_hooks fsi_hooks;
typedef struct fsi_scalar fsi_scalar;
typedef struct fsi_forcing fsi_forcing;

struct fsi_sim {
    const fsi_options *options;
    const char *folder;
    fsi_fluid fluid;
    fsi_structure structure;
    fsi_coupling coupling;
    long n; /* points */
    double box[2];
    double spacing; /* Δs = min(Δx, Δy)/2, the usual weight of a point */
    long step;
    double start_time;
    double time; /* summed step by step, as IB2d's hooks see it */
    /* Interleaved. Positions are never folded into the box. */
    double *X;         /* positions */
    double *H, *H_old; /* those at the half step, and at the one before */
    double *F;         /* force densities at H */
    double *seepage;   /* poroelastic velocity */
    double *slip;      /* porous velocity */
    double *velocity;  /* scratch */
    double *weight;    /* one for each point */
    fsi_forcing *forcing;
    fsi_scalar *scalar; /* NULL without concentration */
    fsi_hooks *hooks;   /* NULL without hooks.lua */
};

/* `options` must outlive the simulation. */
fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out);
/* Fails when the run blows up, leaving X and `step` at the last good step. Allocates nothing. */
fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim);
/* Notices on a time step that is too long or points that are too sparse. Call before stepping. */
fsi_status fsi_sim_advise(fsi_ctx *ctx, fsi_sim *sim);
fsi_status fsi_sim_snapshot(fsi_ctx *ctx, fsi_sim *sim, fsi_snapshot *out);
/* Everything that changes in time. */
fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store);
fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store);

/* The time that results carry. Unlike `time`, it gathers no round-off. */
static inline double fsi_sim_clock(const fsi_sim *sim)
{
    return sim->start_time + (double)sim->step * sim->fluid.dt;
}

/* The nearest image of x_b − x_a. Point numbers come as they stand in tables. */
static inline void fsi_separation(const fsi_sim *sim, const double *x, double a, double b,
                                  double d[2])
{
    for (long c = 0; c < 2; c++)
        d[c] = fsi_nearest_image(x[2 * (long)b + c] - x[2 * (long)a + c], sim->box[c]);
}

#endif
