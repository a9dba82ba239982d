/* The functions of a case's hooks.lua, which take the names of IB2d's scripts. docs/hooks.md gives
 * their arguments. Each call does nothing where the case does not ask for that hook. */
#ifndef FSI_HOOKS_H
#define FSI_HOOKS_H

#include "ib2d/step/simulation.h"

/* Refuse a case that lacks a hook that it needs; load hooks.lua; run the hooks that run once. */
fsi_status fsi_hooks_start(fsi_ctx *ctx, fsi_sim *sim);
/* Stage 2. */
fsi_status fsi_hook_updates(fsi_ctx *ctx, fsi_sim *sim);
/* Stage 3. The muscle's length and direction are returned with what its hook gives. */
fsi_status fsi_hook_muscle(fsi_ctx *ctx, fsi_sim *sim, const fsi_fibre *fibre, long record,
                           double *length, double e[2], double results[4]);
fsi_status fsi_hook_user_force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre);
/* Stage 4. */
fsi_status fsi_hook_external_force(fsi_ctx *ctx, fsi_sim *sim);

/* The script's variables, global and local, for checkpoints. */
fsi_status fsi_hooks_save(fsi_ctx *ctx, fsi_hooks *hooks, fsi_store *store);
fsi_status fsi_hooks_restore(fsi_ctx *ctx, fsi_hooks *hooks, const fsi_store *store);

#endif
