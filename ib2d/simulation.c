#include "ib2d/simulation.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/observe/advice.h"
#include "ib2d/settings/settings.h"
#include "ib2d/setup/load_structure.h"
#include "ib2d/setup/read_concentration.h"

enum { BYTES_PER_CELL = 64, BYTES_PER_BOUNDED_CELL = 128, BYTES_PER_POINT = 320 };

static fsi_status require_inside(fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_grid *grid = &sim->system.fluid.grid;
    for (long k = 0; k < 2 * sim->system.structure.n_points; k++) {
        const double x = sim->system.structure.points[k], length = k % 2 ? grid->ly : grid->lx,
                     slack = 1e-6 * length;
        if (fsi_is_bounded(grid, (int)(k % 2)) && (x < -slack || x > length + slack))
            return FSI_REFUSE(ctx,
                              "%s: point %ld lies outside the box, at %c = %g, and boundary_%c is "
                              "not periodic; move it inside",
                              sim->folder, k / 2 + 1, "xy"[k % 2], x, "xy"[k % 2]);
    }
    return FSI_OK;
}

static fsi_status start_flow(fsi_ctx *ctx, const fsi_options *options, long series, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->system.fluid.grid;
    if (fsi_on(options, OPT_CONCENTRATION))
        FSI_TRY(fsi_read_concentration(ctx, options, sim->folder, grid, sim->system.now.n,
                                       &sim->system.concentration));
    FSI_TRY(fsi_read_sides(ctx, options, grid, &sim->system.fluid.sides));
    FSI_TRY(fsi_read_initial_flow(ctx, options, sim->folder, grid, series, &sim->initial_flow));
    fsi_start_flow(&sim->initial_flow, &sim->system.fluid);
    return fsi_forcing_new(ctx, options, sim->folder, &sim->initial_flow, &sim->system.fluid,
                           &sim->forcing);
}

static fsi_status start_parts(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_surroundings around = {options, &sim->system.fluid, &sim->hooks.laws};
    FSI_TRY(fsi_drive_new(ctx, options, &sim->system.structure, &sim->drive));
    FSI_EACH_PART (part, &sim->system.structure)
        if (part->kind->start)
            FSI_TRY(part->kind->start(ctx, &around, part));
    return FSI_OK;
}

static fsi_status start_hooks(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_hook_scene scene = {&sim->system.structure,
                                  &sim->system.now,
                                  &sim->system.fluid,
                                  {sim->forcing.buoyancy[0], sim->forcing.buoyancy[1]}};
    FSI_TRY(fsi_hooks_start(ctx, options, sim->folder, scene, &sim->hooks));
    sim->system.start_time = sim->system.fluid.time = sim->system.now.force_time =
        sim->system.now.hook_time = sim->system.now.time;
    for (int c = 0; c < 2 && sim->forcing.buoyancy[c]; c++)
        fsi_extend_field(&sim->system.fluid.grid, sim->forcing.buoyancy[c]);
    return FSI_OK;
}

static fsi_status update_parts(fsi_ctx *ctx, void *data)
{
    fsi_sim *sim = data;
    fsi_drive_structure(&sim->drive, sim->system.now.hook_time);
    return fsi_hook_updates(ctx, &sim->hooks);
}

static fsi_status add_forces(fsi_ctx *ctx, void *data)
{
    fsi_sim *sim = data;
    fsi_system *system = &sim->system;
    const double *weight = system->loads.weight;
    for (long i = 0; sim->extra_force && i < 2 * system->now.n; i++)
        system->loads.F[2 * fsi_marker_of(&system->structure, i / 2) + i % 2] +=
            weight[i / 2] > 0 ? sim->extra_force[i] / weight[i / 2] : 0;
    fsi_force_fluid(&sim->forcing, system->concentration.C, system->now.hook_time, &system->fluid);
    return fsi_hook_external_force(ctx, &sim->hooks);
}

static fsi_fixed_limits fixed_limits_of(const fsi_sim *sim)
{
    fsi_forcing_rates rates = {.decay = fsi_forcing_decay(&sim->forcing, &sim->system.fluid),
                               .has_inflow = sim->forcing.inflow.stiffness > 0};
    for (long k = 0; k < sim->drive.count; k++)
        rates.frequency = fmax(rates.frequency, sim->drive.waves[k].frequency);
    return fsi_find_fixed_limits(&sim->system, rates);
}

static fsi_status start_stepping(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    sim->outer = (fsi_outer_forces){sim, update_parts, add_forces, fsi_has_hooks(&sim->hooks)};
    FSI_TRY(fsi_control_new(ctx, options, &sim->system, &sim->outer, fixed_limits_of(sim),
                            &sim->control));
    return sim->system.fixed_step > 0 ? FSI_OK
                                      : fsi_check_hooks_for_auto(ctx, options, &sim->hooks);
}

fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out)
{
    static const fsi_option required[] = {OPT_MU, OPT_RHO, OPT_DT};
    fsi_sim *sim;
    fsi_grid grid;
    for (long k = 0; k < FSI_COUNT(required); k++)
        FSI_TRY(fsi_require(ctx, options, required[k], folder));
    FSI_TRY(fsi_case_grid(ctx, options, folder, &grid));
    FSI_TRY(fsi_check_memory(ctx,
                             (fsi_has_boundaries(&grid) ? BYTES_PER_BOUNDED_CELL : BYTES_PER_CELL) *
                                     (double)(grid.nx * grid.ny) +
                                 BYTES_PER_POINT * fsi_real(options, OPT_POINTS),
                             "the simulation"));
    FSI_NEW(ctx, sim, 1);
    sim->folder = folder;
    FSI_TRY(fsi_structure_load(ctx, options, folder, series, &sim->system.structure));
    sim->system.fixed_step = fsi_real(options, OPT_DT);
    const double first_step =
        fsi_nominal_step(options) > 0 ? fsi_nominal_step(options) : fsi_real(options, OPT_SAVE_DT);
    FSI_TRY(fsi_fluid_new(ctx, grid, fsi_real(options, OPT_MU), fsi_real(options, OPT_RHO),
                          first_step, &sim->system.fluid));
    FSI_TRY(require_inside(ctx, sim));
    FSI_TRY(fsi_place_points(ctx, &sim->system));
    if (sim->system.structure.n_shown < sim->system.structure.n_points)
        FSI_NEW(ctx, sim->shown_forces, 2 * sim->system.structure.n_shown);
    FSI_TRY(start_flow(ctx, options, series, sim));
    FSI_TRY(start_parts(ctx, options, sim));
    FSI_TRY(start_hooks(ctx, options, sim));
    if (grid.scheme->staggered && !fsi_has_hooks(&sim->hooks)) /* a hook may join any points */
        fsi_drop_needless_images(&sim->system);
    sim->system.fluid.solver->accept_velocity(&sim->system.fluid);
    *out = sim;
    return start_stepping(ctx, options, sim);
}

static fsi_status tell_of_loss(fsi_ctx *ctx, const fsi_sim *sim, long point)
{
    const char *what = "the structure";
    for (const fsi_body *body = sim->system.structure.bodies;
         body && body < sim->system.structure.bodies + sim->system.structure.n_bodies; body++)
        if (point >= body->first && point < body->first + body->count)
            FSI_GOT(what = fsi_format(ctx, "[body %s]", body->name));
    return FSI_FAIL(ctx,
                    "%s: %s has left the box at t = %g; end the run earlier, lengthen the box, or "
                    "give it a mount",
                    sim->folder, what, fsi_clock(&sim->system));
}

/* What is past the outlet gets no force, so the structure would be pulled apart. */
static fsi_status check_outlet(fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_grid *grid = &sim->system.fluid.grid;
    for (long a = 0; grid->boundary[0] == FSI_INFLOW && a < sim->system.structure.n_shown; a++)
        if (sim->system.now.X[2 * a] > grid->lx + fsi_cell_width(grid, 0) ||
            sim->system.now.X[2 * a] < -fsi_cell_width(grid, 0))
            return tell_of_loss(ctx, sim, a);
    return FSI_OK;
}

static fsi_status check_parts(fsi_ctx *ctx, const fsi_sim *sim)
{
    FSI_EACH_PART (part, &sim->system.structure)
        if (part->kind->why_must_stop && part->kind->why_must_stop(part))
            return FSI_FAIL(ctx,
                            "%s: %s at t = %g; change the prescribed motion, make room for it, or "
                            "end the run earlier",
                            sim->folder, part->kind->why_must_stop(part), fsi_clock(&sim->system));
    return FSI_OK;
}

fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_step_points *now = &sim->system.now;
    fsi_step_ending ending;
    FSI_TRY(check_outlet(ctx, sim));
    FSI_TRY(check_parts(ctx, sim));
    FSI_TRY(fsi_advance(ctx, sim->control, &ending));
    if (ending == FSI_NOT_CONVERGED)
        return FSI_FAIL(ctx,
                        "%s: the forces that hold the structure could not be found in step %ld (t "
                        "= %g), even with a step of %g; look for a body that is squeezed or that "
                        "cannot move as it is made to",
                        sim->folder, now->step + 1, now->time, now->dt);
    if (ending == FSI_BLEW_UP && sim->system.fixed_step > 0)
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g); lower dt, which is %g, "
                        "or set dt = auto",
                        sim->folder, now->step + 1,
                        fsi_clock(&sim->system) + sim->system.fixed_step, sim->system.fixed_step);
    if (ending == FSI_BLEW_UP)
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g), even with a step of %g; "
                        "look for a force that grows without bound",
                        sim->folder, now->step + 1, now->time, now->dt);

    now->step++;
    return FSI_OK;
}

fsi_status fsi_sim_advise(fsi_ctx *ctx, const fsi_options *options, const fsi_sim *sim)
{
    const fsi_step_setting setting = {fixed_limits_of(sim), sim->forcing.inflow.stiffness,
                                      sim->hooks.view.active[HOOK_POTENTIALS]};
    if (fsi_has_given_explicit_steps(sim->control))
        FSI_TRY(fsi_advise_on_step(ctx, options, &sim->system, setting));
    return fsi_advise_on_spacing(ctx, sim->folder, &sim->system);
}

void fsi_sim_review(const fsi_ctx *ctx, const fsi_sim *sim)
{
    fsi_review_rigidity(ctx, sim->folder, &sim->system);
}
