/* A case's hooks, which take the names of IB2d's scripts. docs/hooks.md gives their arguments.
 * Each call does nothing where the case does not ask for that hook. */
#ifndef FSI_HOOKS_H
#define FSI_HOOKS_H

#include "ib2d/hooks/interface/backend.h"

enum { FSI_BY_LUA, FSI_BY_SCRIPT, FSI_BACKENDS };

typedef struct {
    void *scripts[FSI_BACKENDS]; /* NULL where the case has none */
    int backend_of[HOOK_COUNT];
    double
        *script_seconds; /* that IB2d's scripts have taken in the steps; NULL without any hooks */
    fsi_hook_view view;
    fsi_scripted_laws laws; /* for the fibres of stage 3 */
    fsi_mat excited;        /* the stiffnesses of the springs that potentials drive */
} fsi_hooks;

/* Load the script, or refuse a case that lacks a hook that it needs; run the hooks that run once.
 * A restart changes the scene's positions, velocity and time. */
fsi_status fsi_hooks_start(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           fsi_hook_scene scene, fsi_hooks *hooks);
/* Stage 2. */
fsi_status fsi_hook_updates(fsi_ctx *ctx, const fsi_hooks *hooks);
/* Stage 4: add to the fluid's force. */
fsi_status fsi_hook_external_force(fsi_ctx *ctx, const fsi_hooks *hooks);

fsi_status fsi_hooks_save(fsi_ctx *ctx, const fsi_hooks *hooks, fsi_store *store);
fsi_status fsi_hooks_restore(fsi_ctx *ctx, const fsi_hooks *hooks, const fsi_store *store);

#endif
