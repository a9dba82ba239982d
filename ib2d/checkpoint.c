#include "ib2d/checkpoint.h"

#include "ib2d/penalty_checkpoint.h"

static fsi_state_list list_fields(const fsi_system *system)
{
    fsi_state_list list = {0};
    fsi_list_flow(system, &list);
    fsi_list_concentration(system, &list);
    return list;
}

static fsi_state_list list_structure(const fsi_system *system)
{
    fsi_state_list list = {0};
    fsi_list_array(&list, "points", fsi_view(system->now.X, system->now.n, 2));
    fsi_list_point_state(system, &list);
    fsi_list_parts(&system->structure, &list);
    return list;
}

fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store)
{
    const fsi_step_points *now = &sim->system.now;
    const fsi_state_list fields = list_fields(&sim->system),
                         structure = list_structure(&sim->system);
    fsi_save_state(&fields, store);
    fsi_save_state(&structure, store);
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

static fsi_status restore_structure(fsi_ctx *ctx, const fsi_sim *sim, const fsi_store *store)
{
    const fsi_state_list list = list_structure(&sim->system);
    FSI_TRY(fsi_restore_state(ctx, &list, store));
    return fsi_restore_control(ctx, sim->control, store);
}

static fsi_status migrate_structure(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    fsi_notice(ctx,
               "%s: the checkpoint is of a release that held bodies in another way, so their "
               "forces jump where the run is resumed; run it afresh to avoid that",
               sim->folder);
    FSI_TRY(fsi_migrate_structure(ctx, &sim->system, store));
    return fsi_restart_control(ctx, sim->control, store);
}

fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    fsi_system *system = &sim->system;
    const fsi_state_list fields = list_fields(system);
    FSI_TRY(fsi_restore_state(ctx, &fields, store));
    FSI_TRY(restore_clock(ctx, system, store));
    if (!fsi_has_boundaries(&system->fluid.grid)) /* other ghosts are stored */
        system->fluid.solver->accept_velocity(&system->fluid);
    FSI_TRY(fsi_is_penalty_checkpoint(system, store) ? migrate_structure(ctx, sim, store)
                                                     : restore_structure(ctx, sim, store));
    const fsi_part *unsound = fsi_find_unsound_part(&system->structure);
    return unsound ? fsi_store_damaged(ctx, store, unsound->name)
                   : fsi_hooks_restore(ctx, &sim->hooks, store);
}
