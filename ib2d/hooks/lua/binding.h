/* Which hooks a case needs, and the tables that they are given. */
#ifndef FSI_BINDING_H
#define FSI_BINDING_H

#include "ib2d/hooks/lua/sandbox.h"

/* The update hooks come first, in the order in which they run. */
typedef enum {
    HOOK_SPRINGS,
    HOOK_TARGETS,
    HOOK_BEAMS,
    HOOK_NONINVARIANT_BEAMS,
    HOOK_DAMPED_SPRINGS,
    HOOK_EXTERNAL_FORCE,
    HOOK_USER_FORCE,
    HOOK_MUSCLE,
    HOOK_CALCIUM_MUSCLE,
    HOOK_HILL_MUSCLE,
    HOOK_POTENTIALS,
    HOOK_BUOYANCY,
    HOOK_RESTART,
    HOOK_COUNT
} fsi_hook;

typedef struct {
    const char *function;
    fsi_option enabled_by;
    fsi_option stand_in;          /* a key that does its work without a script, or OPT_COUNT */
    const fsi_fibre_model *model; /* that it also needs and whose table it gets, or NULL */
} fsi_hook_spec;

extern const fsi_hook_spec fsi_hook_specs[HOOK_COUNT];

struct fsi_hooks {
    fsi_sandbox box;
    fsi_sim *sim;
    bool active[HOOK_COUNT];
    /* References into Lua's registry. */
    int functions[HOOK_COUNT], tables[HOOK_COUNT], points, grid, potentials;
    long first_spring, last_spring;      /* that the potentials drive, from 1 */
    double *position, *previous, *force; /* what `points` shows */
    double *grid_force[2];               /* grid.fx and grid.fy */
    double *nodes[2][2];                 /* coordinates: component, axis */
};

/* Leaves sim->hooks NULL where no hook is to run. */
fsi_status fsi_hooks_bind(fsi_ctx *ctx, fsi_sim *sim);

#endif
