#include "ib2d/checkpoint.h"

static fsi_state_list list_state(const fsi_system *system)
{
    fsi_state_list list = {0};
    fsi_list_flow(system, &list);
    fsi_list_array(&list, "points", fsi_view(system->now.X, system->now.n, 2));
    fsi_list_step_state(system, &list);
    fsi_list_parts(&system->structure, &list);
    return list;
}

fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store)
{
    const fsi_moment *now = &sim->system.now;
    const fsi_state_list list = list_state(&sim->system);
    fsi_save_state(&list, store);
    fsi_store_put_vector(store, "clock", 2, (double[]){(double)now->step, now->time});
    FSI_TRY(fsi_save_control(ctx, sim->control, store));
    return fsi_hooks_save(ctx, &sim->hooks, store);
}

static fsi_status restore_clock(fsi_ctx *ctx, fsi_system *system, const fsi_store *store)
{
    double clock[2];
    FSI_TRY(fsi_store_fill(ctx, store, "clock", fsi_view(clock, 1, 2)));
    if (!(clock[0] >= 0 && clock[0] <= 1e15 && isfinite(clock[1])))
        return fsi_store_damaged(ctx, store, "clock");
    system->now.step = (long)clock[0];
    system->now.time = system->fluid.time = clock[1];
    return FSI_OK;
}

fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    fsi_system *system = &sim->system;
    const fsi_state_list list = list_state(system);
    FSI_TRY(fsi_restore_state(ctx, &list, store));
    FSI_TRY(restore_clock(ctx, system, store));
    const struct fsi_part *unsound = fsi_find_unsound_part(&system->structure);
    if (unsound)
        return fsi_store_damaged(ctx, store, unsound->kind->name);
    if (!fsi_has_boundaries(&system->fluid.grid)) /* other ghosts are stored */
        system->fluid.solver->accept_velocity(&system->fluid);
    FSI_TRY(fsi_restore_control(ctx, sim->control, store));
    return fsi_hooks_restore(ctx, &sim->hooks, store);
}
