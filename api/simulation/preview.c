#include "api/simulation/preview.h"

#include "api/simulation/output_times.h"
#include "ib2d/observe/pieces.h"
#include "ib2d/simulation.h"
#include "postproc/picture/still.h"

enum { MOST_TRIAL_STEPS = 400, MOST_TAGS = 12 };

static const double trial_seconds = 0.5;

static fsi_status name_sides(fsi_ctx *ctx, const fsi_sim *sim, fsi_scene *scene)
{
    static const char *const names[][2] = {[FSI_PERIODIC] = {"periodic", "periodic"},
                                           [FSI_WALL] = {"no-slip wall", "no-slip wall"},
                                           [FSI_INFLOW] = {"inflow", "outflow"},
                                           [FSI_SLIP] = {"slip wall", "slip wall"}};
    for (int side = 0; side < 4; side++) {
        const fsi_boundary kind = sim->system.fluid.grid.boundary[side / 2];
        const double speed = side < 2 ? 0 : sim->system.fluid.sides.wall_speed[side % 2];
        scene->is_wall[side] = kind == FSI_WALL || kind == FSI_SLIP;
        FSI_GOT(scene->sides[side] = speed != 0 ? fsi_format(ctx, "wall moving at u = %g", speed)
                                                : names[kind][side % 2]);
    }
    return FSI_OK;
}

/* Each name stands above the highest point of its body. */
static fsi_status tag_bodies(fsi_ctx *ctx, const fsi_sim *sim, fsi_scene *scene)
{
    fsi_pieces pieces;
    fsi_tag *tags;
    FSI_TRY(fsi_find_pieces(ctx, &sim->system.structure, &sim->system.fluid.grid, sim->folder,
                            &pieces));
    FSI_NEW(ctx, tags, pieces.count);
    for (long b = 0; b < pieces.count; b++) {
        double sum = 0, count = 0, top = -INFINITY;
        for (long a = 0; a < sim->system.structure.n_shown; a++)
            if (pieces.owner[a] == b) {
                sum += sim->system.now.X[2 * a];
                count++;
                top = fmax(top, sim->system.now.X[2 * a + 1]);
            }
        if (count > 0 && scene->n_tags < MOST_TAGS)
            tags[scene->n_tags++] = (fsi_tag){pieces.bodies[b].name, {sum / count, top}};
    }
    scene->tags = tags;
    return FSI_OK;
}

static fsi_status draw(fsi_ctx *ctx, const fsi_case *c, const fsi_sim *sim, const char *path)
{
    const fsi_grid *grid = &sim->system.fluid.grid;
    fsi_outline outline;
    fsi_scene scene = {.title = c->name,
                       .high = {grid->lx, grid->ly},
                       .folds = true,
                       .n_panels = 1,
                       .panels = {{.shapes = {{sim->system.now.X, &outline, FSI_BLUE}}}},
                       .cell = {fsi_cell_width(grid, 0), fsi_cell_width(grid, 1)}};
    const long stride = fsi_grid_stride(&scene);
    FSI_TRY(fsi_outline_of(ctx, sim->system.structure.n_shown, sim->system.now.X, &outline));
    FSI_TRY(name_sides(ctx, sim, &scene));
    FSI_TRY(tag_bodies(ctx, sim, &scene));
    FSI_GOT(scene.remark = stride == 1 ? fsi_format(ctx, "%ld × %ld cells", grid->nx, grid->ny)
                                       : fsi_format(ctx, "%ld × %ld cells, a line every %ld",
                                                    grid->nx, grid->ny, stride));
    return fsi_write_still(ctx, path, &scene);
}

/* From the first steps. The very first pays for plans and factors, and is not counted. */
static fsi_status estimate(fsi_ctx *ctx, const fsi_case *c, fsi_sim *sim, fsi_preview *out)
{
    fsi_output_times times;
    FSI_TRY(fsi_plan_output_times(ctx, &c->options, &(fsi_fom_job){.series = 1}, sim, &times));
    if (fsi_share_done(&times, sim) >= 1)
        return FSI_OK;
    FSI_TRY(fsi_sim_step(ctx, sim));
    const double start = fsi_seconds();
    do
        FSI_TRY(fsi_sim_step(ctx, sim));
    while (fsi_seconds() < start + trial_seconds && sim->system.now.step < MOST_TRIAL_STEPS &&
           fsi_share_done(&times, sim) < 1);
    const double per_step = (fsi_seconds() - start) / (double)(sim->system.now.step - 1);
    out->trial_steps = sim->system.now.step;
    out->step_varies = sim->system.fixed_step == 0;
    out->steps = out->step_varies ? (double)sim->system.now.step / fsi_share_done(&times, sim)
                                  : (double)times.steps;
    out->seconds = per_step * out->steps;
    return FSI_OK;
}

fsi_status fsi_preview_flow(fsi_ctx *ctx, const fsi_case *c, fsi_preview *preview)
{
    fsi_sim *sim;
    FSI_TRY(fsi_sim_new(ctx, &c->options, c->folder, 0, &sim));
    FSI_TRY(fsi_sim_advise(ctx, &c->options, sim));
    for (long k = 0; preview->on_body && k < sim->system.structure.n_bodies; k++)
        preview->on_body(sim->system.structure.bodies[k].name,
                         sim->system.structure.bodies[k].summary);
    FSI_TRY(draw(ctx, c, sim, preview->picture));
    preview->is_drawn = true;
    return estimate(ctx, c, sim, preview);
}
