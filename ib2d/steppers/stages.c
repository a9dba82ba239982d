#include "ib2d/steppers/stages.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/structure/parallel_forces.h"
#include "shared/parallel.h"

void fsi_open_step(fsi_sim *sim, double dt, double gamma, double force_time)
{
    fsi_moment *now = &sim->now;
    double *H = now->H_old;
    now->H_old = now->H;
    now->H = H;
    now->lag = sim->control && force_time > now->force_time ? force_time - now->force_time : dt;
    now->force_time = force_time;
    now->dt = dt;
    sim->fluid.time = now->time;
    fsi_fluid_set_step(&sim->fluid, dt, gamma);
}

static void clear_share(void *values, fsi_share share)
{
    fsi_zero(share.end - share.begin, (double *)values + share.begin);
}

static fsi_status gather(fsi_ctx *ctx, fsi_sim *sim, fsi_part_filter *left_out)
{
    fsi_drive_structure(&sim->drive, sim->now.time);
    FSI_TRY(fsi_hook_updates(ctx, &sim->hooks));
    fsi_parallel(sim->coupling.workers, 2 * sim->now.n, clear_share, sim->loads.F);
    FSI_EACH_PART (part, &sim->structure)
        if (part->kind->force && !(left_out && left_out(part)))
            FSI_TRY(fsi_add_part_force(ctx, part, &sim->now, &sim->loads, sim->coupling.workers));
    for (long i = 0; sim->extra_force && i < 2 * sim->now.n; i++)
        sim->loads.F[i] +=
            sim->loads.weight[i / 2] > 0 ? sim->extra_force[i] / sim->loads.weight[i / 2] : 0;
    fsi_force_fluid(&sim->forcing, sim->scalar.C, sim->now.time, &sim->fluid);
    return fsi_hook_external_force(ctx, &sim->hooks);
}

fsi_status fsi_gather_forces(fsi_ctx *ctx, fsi_sim *sim, double shown_time,
                             fsi_part_filter *left_out)
{
    const double start = sim->now.time;
    sim->now.time = shown_time;
    const fsi_status status = gather(ctx, sim, left_out);
    sim->now.time = start;
    return status;
}

void fsi_close_step(fsi_sim *sim, fsi_part_filter *left_out)
{
    FSI_EACH_PART (part, &sim->structure)
        if (part->kind->commit && !(left_out && left_out(part)))
            part->kind->commit(part, &sim->now);
    sim->now.time += sim->now.dt;
}

/* The far boundaries lie among the ghosts. */
static fsi_mat stored_part(const fsi_grid *grid, double *field)
{
    return fsi_has_boundaries(grid) ? fsi_whole_field(grid, field) : fsi_field_view(grid, field);
}

long fsi_list_state(const fsi_sim *sim, bool with_tables, fsi_item *items)
{
    const fsi_grid *grid = &sim->fluid.grid;
    long count = 0;
    items[count++] = (fsi_item){"u", stored_part(grid, sim->fluid.u[0])};
    items[count++] = (fsi_item){"v", stored_part(grid, sim->fluid.u[1])};
    items[count++] = (fsi_item){"points", fsi_view(sim->now.X, sim->now.n, 2)};
    items[count++] = (fsi_item){"half_step_points", fsi_view(sim->now.H, sim->now.n, 2)};
    items[count++] = (fsi_item){"seepage", fsi_view(sim->loads.seepage, sim->now.n, 2)};
    if (sim->scalar.C)
        items[count++] = (fsi_item){"concentration", stored_part(grid, sim->scalar.C)};
    FSI_EACH_PART (part, &sim->structure)
        if (with_tables && !part->kind->never_changes)
            items[count++] = (fsi_item){part->kind->name, part->table};
    return count;
}
