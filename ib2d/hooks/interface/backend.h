/* What a language must give for its scripts to be hooks. A backend is a folder here and a row in
 * hooks.c, which knows when to call each hook and what its results mean. */
#ifndef FSI_IB2D_HOOKS_INTERFACE_BACKEND_H
#define FSI_IB2D_HOOKS_INTERFACE_BACKEND_H

#include "ib2d/hooks/interface/specs.h"
#include "shared/io/store.h"

/* The parts of a simulation that hooks act on. */
typedef struct {
    const fsi_structure *structure;
    fsi_step_points *now;
    fsi_fluid *fluid;
    double *buoyancy[2]; /* the Boussinesq field b, or NULL */
} fsi_hook_scene;

/* All that scripts may read and write. */
typedef struct {
    fsi_hook_scene scene;
    bool active[HOOK_COUNT];
    double *position, *previous; /* of the points, folded into the box */
    double *force;               /* on the points; zero before the call that sets it */
    double *grid_force[2];       /* likewise */
    double *nodes[2][2];         /* coordinates: component, axis */
    double end_time, expansion, down[2];
} fsi_hook_view;

typedef struct {
    fsi_hook hook;
    long record; /* these three are for muscles */
    double speed, length;
} fsi_hook_call;

typedef struct {
    /* Load the folder's scripts. `defined` arrives as the hooks that are still wanted, and leaves
     * as those that the scripts define. Without any, *script is NULL. */
    fsi_status (*open)(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                       const fsi_structure *structure, bool defined[HOOK_COUNT], void **script);
    /* Before the first call. The view outlives the script. */
    fsi_status (*bind)(fsi_ctx *ctx, void *script, const fsi_hook_view *view);
    /* `results` receives the hook's n_results finite numbers. */
    fsi_status (*call)(fsi_ctx *ctx, void *script, const fsi_hook_call *call, double *results);
    /* This step's potentials, from FitzHugh_Nagumo_1d: one for each row of the column `out`. */
    fsi_status (*potentials)(fsi_ctx *ctx, void *script, fsi_mat out);
    /* The script's variables, for checkpoints. */
    fsi_status (*save)(fsi_ctx *ctx, void *script, fsi_store *store);
    fsi_status (*restore)(fsi_ctx *ctx, void *script, const fsi_store *store);
} fsi_hook_backend;

extern const fsi_hook_backend fsi_lua_backend, fsi_script_backend;

#endif
