/* A case's hooks, which take the names of IB2d's scripts. docs/hooks.md gives their arguments.
 * Each call does nothing where the case does not ask for that hook. */
#ifndef FSI_HOOKS_H
#define FSI_HOOKS_H

#include "ib2d/hooks/interface/backend.h"

enum { FSI_BY_LUA, FSI_BY_SCRIPT, FSI_BACKENDS };

typedef struct {
    void *scripts[FSI_BACKENDS]; /* NULL where the case has none */
    int backend_of[HOOK_COUNT];
    double script_seconds; /* that IB2d's scripts have taken in the steps */
    fsi_hook_view view;
    fsi_scripted_laws laws; /* for the parts whose force is a hook */
    fsi_mat excited;        /* the stiffnesses of the springs that potentials drive */
} fsi_hooks;

/* Load the script, or refuse a case that lacks a hook that it needs; run the hooks that run once.
 * A restart changes the scene's positions, velocity and time. */
fsi_status fsi_hooks_start(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           fsi_hook_scene scene, fsi_hooks *hooks);
static inline bool fsi_has_hooks(const fsi_hooks *hooks)
{
    return hooks->scripts[FSI_BY_LUA] || hooks->scripts[FSI_BY_SCRIPT];
}

/* With dt = auto: refuse the hook that counts steps, and warn of those that may. */
fsi_status fsi_check_hooks_for_auto(fsi_ctx *ctx, const fsi_options *options,
                                    const fsi_hooks *hooks);

/* Let them change the tables, before the forces are taken. */
fsi_status fsi_hook_updates(fsi_ctx *ctx, fsi_hooks *hooks);
/* Add to the fluid's force. */
fsi_status fsi_hook_external_force(fsi_ctx *ctx, fsi_hooks *hooks);

fsi_status fsi_hooks_save(fsi_ctx *ctx, const fsi_hooks *hooks, fsi_store *store);
fsi_status fsi_hooks_restore(fsi_ctx *ctx, const fsi_hooks *hooks, const fsi_store *store);

#endif
