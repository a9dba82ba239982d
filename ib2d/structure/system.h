/* All that a simulation is made of. */
#ifndef FSI_IB2D_STRUCTURE_SYSTEM_H
#define FSI_IB2D_STRUCTURE_SYSTEM_H

#include "ib2d/fluid/concentration.h"
#include "ib2d/forcing/drive.h"
#include "ib2d/forcing/volume_forces.h"
#include "ib2d/hooks/hooks.h"

typedef struct fsi_control fsi_control;

typedef struct {
    const char *folder; /* for messages */
    fsi_fluid fluid;
    fsi_structure structure;
    fsi_coupling coupling;
    fsi_moment now;
    fsi_loads loads;  /* of the last step */
    double *velocity; /* of the points; scratch between steps */
    double start_time;
    double fixed_step; /* 0 with dt = auto */
    fsi_initial_flow initial_flow;
    fsi_drive drive;
    fsi_forcing forcing;
    fsi_scalar scalar;
    fsi_hooks hooks;
    double *extra_force;  /* on the points, per unit depth, from a caller of the library; or NULL */
    fsi_control *control; /* NULL if every step is explicit and of the fixed length */
} fsi_sim;

/* The time that results carry. With a fixed step, unlike now.time, it gathers no round-off. */
static inline double fsi_sim_clock(const fsi_sim *sim)
{
    return sim->fixed_step > 0 ? sim->start_time + (double)sim->now.step * sim->fixed_step
                               : sim->now.time;
}

/* An array that changes in time, under its name in checkpoints. */
typedef struct {
    const char *name;
    fsi_mat values;
} fsi_item;

enum { FSI_MOST_ITEMS = FSI_MAX_PARTS + 32 };

#endif
