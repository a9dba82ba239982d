#include "ib2d/steppers/stages.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/structure/parallel_forces.h"
#include "shared/parallel.h"

void fsi_open_step(fsi_system *system, fsi_step_times times)
{
    fsi_step_points *now = &system->now;
    double *spare = now->H_old;
    now->H_old = now->H;
    now->H = spare;
    now->dt = times.dt;
    now->force_time = times.force_time;
    now->hook_time = times.hook_time;
    now->lag = times.lag;
    system->fluid.time = now->time;
    fsi_fluid_set_step(&system->fluid, times.dt, times.gamma);
}

double fsi_lag_before(const fsi_step_points *now, double force_time, double dt)
{
    return force_time > now->force_time ? force_time - now->force_time : dt;
}

static void clear_share(void *values, fsi_share share)
{
    fsi_zero(share.end - share.begin, (double *)values + share.begin);
}

fsi_status fsi_gather_forces(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                             const fsi_row_set *solved)
{
    const int workers = system->coupling.workers;
    FSI_TRY(outer->update_parts(ctx, outer->data));
    fsi_parallel(workers, 2 * system->now.n, clear_share, system->loads.F);
    FSI_EACH_PART (part, &system->structure)
        if (part->kind->force && !(solved && solved->takes[part - system->structure.parts]))
            FSI_TRY(fsi_add_part_force(ctx, part, &system->now, &system->loads, workers));
    return outer->add_forces(ctx, outer->data);
}

bool fsi_carry_concentration(fsi_system *system)
{
    fsi_concentration *concentration = &system->concentration;
    if (concentration->source != FSI_NO_SOURCE)
        fsi_weigh_points(&system->structure, &system->now, system->now.X, concentration->weights);
    return !concentration->C ||
           fsi_advance_concentration(concentration, &system->fluid, system->now.X);
}

double fsi_farthest_move(const fsi_system *system)
{
    return fmin(system->fluid.grid.lx, system->fluid.grid.ly) / 4;
}

void fsi_accept_step(fsi_system *system, const fsi_row_set *solved, fsi_solved_rows solution)
{
    fsi_step_points *now = &system->now;
    double *spare = now->X_old;
    now->X_old = now->X;
    now->X = now->X_new;
    now->X_new = spare;
    for (long k = 0; k < system->structure.n_parts; k++) {
        fsi_part *part = &system->structure.parts[k];
        if (!part->kind->commit)
            continue;
        if (solved && solved->takes[k]) {
            const fsi_solved_rows own = fsi_share_of_part(solved, k, solution);
            part->kind->commit(part, now, &own);
        } else {
            part->kind->commit(part, now, NULL);
        }
    }
    now->time += now->dt;
}
