#include "api/simulation/preview.h"

#include "api/simulation/output_times.h"
#include "ib2d/observe/pieces.h"
#include "ib2d/simulation.h"
#include "postproc/picture/still.h"

enum { MOST_TRIAL_STEPS = 400, STEPS_IN_A_STRETCH = 24, MOST_TAGS = 12 };

/* The trial goes on past its usual time while the steps still grow by this factor in a stretch. */
static const double usual_seconds = 0.5, most_seconds = 10, still_growing = 1.1;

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

/* The mean cost and length of some consecutive steps. */
typedef struct {
    double seconds, length;
} stretch;

static fsi_status take_stretch(fsi_ctx *ctx, const fsi_output_times *times, double deadline,
                               fsi_sim *sim, stretch *out)
{
    const double start = fsi_seconds(), from = sim->system.now.time;
    long steps = 0;
    do {
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        FSI_TRY(fsi_sim_step(ctx, sim));
    } while (++steps < STEPS_IN_A_STRETCH && fsi_seconds() < deadline &&
             fsi_share_done(times, sim) < 1);
    *out = (stretch){(fsi_seconds() - start) / (double)steps,
                     (sim->system.now.time - from) / (double)steps};
    return FSI_OK;
}

/* The very first step pays for plans and factors, and with dt = auto the first steps are short. So
 * the rest of the run is judged by the last stretch of the trial. */
static fsi_status estimate(fsi_ctx *ctx, const fsi_case *c, fsi_sim *sim, fsi_preview *out)
{
    const fsi_step_points *now = &sim->system.now;
    fsi_output_times times;
    FSI_TRY(fsi_plan_output_times(ctx, &c->options, &(fsi_fom_job){.series = 1}, sim, &times));
    if (fsi_share_done(&times, sim) >= 1)
        return FSI_OK;
    const double before = fsi_seconds();
    FSI_TRY(fsi_sim_step(ctx, sim));
    const double start = fsi_seconds();
    stretch last = {start - before, 0};
    out->step_varies = sim->system.fixed_step == 0;
    const double deadline = start + (out->step_varies ? most_seconds : usual_seconds);
    for (bool goes_on = true; goes_on && fsi_share_done(&times, sim) < 1;) {
        const double earlier_length = last.length;
        FSI_TRY(take_stretch(ctx, &times, deadline, sim, &last));
        const bool grows = out->step_varies && last.length > still_growing * earlier_length;
        goes_on = now->step < MOST_TRIAL_STEPS &&
                  fsi_seconds() < start + (grows ? most_seconds : usual_seconds);
    }
    const double until_end = out->step_varies ? (times.end - now->time) / last.length : INFINITY;
    out->trial_steps = now->step;
    out->steps = fsi_share_done(&times, sim) >= 1
                     ? (double)now->step
                     : fmin((double)times.steps, (double)now->step + round(until_end));
    out->seconds = last.seconds * out->steps;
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
