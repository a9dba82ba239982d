#include "ib2d/simulation.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/settings/settings.h"
#include "ib2d/setup/load_structure.h"
#include "ib2d/steppers/control.h"
#include "ib2d/steppers/explicit.h"
#include "ib2d/structure/parts/kinds.h"

enum { BYTES_PER_CELL = 64, BYTES_PER_BOUNDED_CELL = 128, BYTES_PER_POINT = 320 };

static fsi_status require_inside(fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    for (long k = 0; k < 2 * sim->structure.n_points; k++) {
        const double x = sim->structure.points[k], length = k % 2 ? grid->ly : grid->lx,
                     slack = 1e-6 * length;
        if (fsi_is_bounded(grid, (int)(k % 2)) && (x < -slack || x > length + slack))
            return FSI_REFUSE(ctx,
                              "%s: point %ld lies outside the box, at %c = %g, and boundary_%c is "
                              "not periodic; move it inside",
                              sim->folder, k / 2 + 1, "xy"[k % 2], x, "xy"[k % 2]);
    }
    return FSI_OK;
}

static fsi_status start_points(fsi_ctx *ctx, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    const long n = sim->structure.n_points;
    fsi_moment *now = &sim->now;
    fsi_loads *loads = &sim->loads;
    *now = (fsi_moment){
        .n = n,
        .box = {fsi_is_bounded(grid, 0) ? 0 : grid->lx, fsi_is_bounded(grid, 1) ? 0 : grid->ly},
        .spacing = fsi_shorter_cell_side(grid) / 2,
        .dt = sim->fluid.dt};
    double **const vectors[] = {&now->X,         &now->H,      &now->H_old,   &loads->F,
                                &loads->seepage, &loads->slip, &sim->velocity};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], 2 * n);
    FSI_NEW(ctx, loads->weight, n);
    fsi_copy(2 * n, sim->structure.points, now->X);
    fsi_copy(2 * n, now->X, now->H);
    fsi_point_weights(fsi_find_part(&sim->structure, &fsi_links), now, now->X, loads->weight);
    return fsi_coupling_new(ctx, grid, grid->scheme, n, &sim->coupling);
}

static fsi_status start_flow(fsi_ctx *ctx, const fsi_options *options, long series, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    if (fsi_on(options, OPT_CONCENTRATION))
        FSI_TRY(fsi_scalar_new(ctx, options, sim->folder, grid, &sim->structure, &sim->scalar));
    FSI_TRY(fsi_read_sides(ctx, options, grid, &sim->fluid.sides));
    FSI_TRY(fsi_read_initial_flow(ctx, options, sim->folder, grid, series, &sim->initial_flow));
    fsi_start_flow(&sim->initial_flow, &sim->fluid);
    return fsi_forcing_new(ctx, options, sim->folder, &sim->initial_flow, &sim->fluid,
                           &sim->forcing);
}

static fsi_status start_fibres(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_surroundings around = {options, &sim->fluid, &sim->hooks.laws};
    FSI_TRY(fsi_drive_new(ctx, options, &sim->structure, &sim->drive));
    FSI_EACH_PART (part, &sim->structure)
        if (part->kind->start)
            FSI_TRY(part->kind->start(ctx, &around, part));
    return FSI_OK;
}

static fsi_status start_hooks(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_hook_scene scene = {&sim->structure,
                                  &sim->now,
                                  &sim->fluid,
                                  {sim->forcing.buoyancy[0], sim->forcing.buoyancy[1]}};
    FSI_TRY(fsi_hooks_start(ctx, options, sim->folder, scene, &sim->hooks));
    sim->start_time = sim->fluid.time = sim->now.force_time = sim->now.time;
    for (int c = 0; c < 2 && sim->forcing.buoyancy[c]; c++)
        fsi_extend_field(&sim->fluid.grid, sim->forcing.buoyancy[c]);
    return FSI_OK;
}

static bool reaches_across(const struct fsi_part *part, const fsi_moment *now, int axis)
{
    for (long i = 0; i < part->table.rows; i++)
        for (long k = 1; k < part->kind->indices; k++) {
            const double *row = fsi_row(part->table, i);
            if (fabs(now->X[2 * (long)row[k] + axis] - now->X[2 * (long)row[k - 1] + axis]) >
                now->box[axis] / 2)
                return true;
        }
    return false;
}

/* A spring that grew past half the box would flip to its other image, as it does in IB2d. Points
 * are never folded, so images are needed only where an element starts across the edge, or a script
 * may put one there. */
static void drop_needless_images(fsi_sim *sim)
{
    for (int axis = 0; sim->fluid.grid.scheme->staggered && !sim->hooks.script_seconds && axis < 2;
         axis++) {
        bool is_needed = false;
        FSI_EACH_PART (part, &sim->structure)
            is_needed = is_needed || !(part->kind->law || part->kind->indices == 0) ||
                        reaches_across(part, &sim->now, axis);
        sim->now.box[axis] = is_needed ? sim->now.box[axis] : 0;
    }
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
    FSI_TRY(fsi_structure_load(ctx, options, folder, series, &sim->structure));
    sim->fixed_step = fsi_real(options, OPT_DT);
    const double first_step =
        fsi_nominal_step(options) > 0 ? fsi_nominal_step(options) : fsi_real(options, OPT_SAVE_DT);
    FSI_TRY(fsi_fluid_new(ctx, grid, fsi_real(options, OPT_MU), fsi_real(options, OPT_RHO),
                          first_step, &sim->fluid));
    FSI_TRY(require_inside(ctx, sim));
    FSI_TRY(start_points(ctx, sim));
    FSI_TRY(start_flow(ctx, options, series, sim));
    FSI_TRY(start_fibres(ctx, options, sim));
    FSI_TRY(start_hooks(ctx, options, sim));
    drop_needless_images(sim);
    sim->fluid.solver->accept_velocity(&sim->fluid);
    *out = sim;
    return fsi_control_new(ctx, options, sim);
}

static fsi_status tell_of_loss(fsi_ctx *ctx, const fsi_sim *sim, long point)
{
    const char *what = "the structure";
    for (const fsi_body *body = sim->structure.bodies;
         body && body < sim->structure.bodies + sim->structure.n_bodies; body++)
        if (point >= body->first && point < body->first + body->count)
            FSI_GOT(what = fsi_format(ctx, "[body %s]", body->name));
    return FSI_FAIL(ctx,
                    "%s: %s has left the box at t = %g; end the run earlier, lengthen the box, or "
                    "give it a mount",
                    sim->folder, what, fsi_sim_clock(sim));
}

/* What is past the outlet gets no force, so the structure would be pulled apart. */
static fsi_status check_outlet(fsi_ctx *ctx, const fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    for (long a = 0; grid->boundary[0] == FSI_INFLOW && a < sim->structure.n_shown; a++)
        if (sim->now.X[2 * a] > grid->lx + fsi_cell_width(grid, 0) ||
            sim->now.X[2 * a] < -fsi_cell_width(grid, 0))
            return tell_of_loss(ctx, sim, a);
    return FSI_OK;
}

fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_moment *now = &sim->now;
    bool is_sound;
    FSI_TRY(check_outlet(ctx, sim));
    FSI_TRY(sim->control ? fsi_take_controlled_step(ctx, sim, &is_sound)
                         : fsi_try_explicit_step(ctx, sim, sim->fixed_step, 0, &is_sound));
    if (!is_sound && sim->fixed_step > 0)
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g); lower dt, which is %g, "
                        "or set dt = auto",
                        sim->folder, now->step + 1, fsi_sim_clock(sim) + sim->fixed_step,
                        sim->fixed_step);
    if (!is_sound)
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g), even with a step of %g; "
                        "look for a force that grows without bound",
                        sim->folder, now->step + 1, now->time, now->dt);
    if (!sim->control)
        fsi_close_step(sim, NULL);
    now->step++;
    return FSI_OK;
}
