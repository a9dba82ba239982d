#include "ib2d/setup/bodies/bodies.h"

#include "ib2d/geometry/sampling.h"
#include "ib2d/settings/settings.h"
#include "ib2d/setup/bodies/elastic.h"
#include "ib2d/setup/bodies/key_rules.h"
#include "ib2d/setup/bodies/mounts.h"
#include "ib2d/setup/bodies/outline.h"
#include "ib2d/setup/bodies/penalty.h"
#include "ib2d/setup/bodies/placement.h"
#include "ib2d/structure/parts/frames.h"

/* In cells. A membrane leaks between points that are farther apart than half a cell. Rigid points
 * that close ask more of the conservative scheme's velocity than it has freedom for, and their
 * forces wind up in a sawtooth. The kernels make an outline seem thicker by the retraction, which
 * was set once, on the drag of an array of cylinders. */
static const double tight_gap = 0.5, rigid_gap = 1.6, fill_gap = 2.7, leaky_membrane = 1.1,
                    leaky_solid = 2.2;
static const double spline_retraction = 0.3, peskin_retraction = 0.48;
static const double most_thin = 0.25; /* share of an outline */

static long count_points(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double gap = body->is_elastic || !scene->grid.scheme->staggered ? tight_gap : rigid_gap,
                 edges = fmin(FSI_MAX_POINTS, body->curve.mass / (gap * scene->cell)) * (1 - 1e-9);
    /* A multiple of 4 keeps the symmetries of a closed shape. */
    return fsi_int_or(body->keys, OPT_BODY_POINTS,
                      body->outline.is_closed ? 4 * (long)ceil(edges / 4) : (long)ceil(edges) + 1);
}

static fsi_status make_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const bool is_solid = body->outline.is_closed && !body->is_elastic && !body->is_only_named,
               is_made = !fsi_given(body->keys, OPT_BODY_RANGE);
    double thin = 0;
    body->points = body->outline;
    if (is_made)
        FSI_TRY(fsi_space_evenly(ctx, body->outline, count_points(scene, body), &body->points));
    body->gap = body->curve.mass / (double)fsi_max(1, fsi_edges(body->points));
    if (fsi_given(body->keys, OPT_BODY_POINTS) &&
        body->gap > (body->is_elastic ? leaky_membrane : leaky_solid) * scene->cell)
        fsi_notice(ctx,
                   "%s: the points of [body %s] are too sparse for the grid, %.2g cells apart, so "
                   "fluid will leak between them; raise points",
                   fsi_origin(body->keys, OPT_BODY_POINTS), body->name, body->gap / scene->cell);
    if (is_made && is_solid) {
        body->inset =
            fsi_real_or(body->keys, OPT_BODY_RETRACTION,
                        scene->grid.scheme->staggered ? spline_retraction : peskin_retraction);
        FSI_TRY(fsi_retract(ctx, body->points, body->inset * scene->cell, scene->cell, &thin));
    }
    if (thin > most_thin)
        fsi_notice(ctx,
                   "%s: [body %s] is thinner than a cell along %.0f%% of its outline, where the "
                   "grid makes it seem thicker; raise Nx and Ny",
                   body->origin, body->name, 100 * thin);
    return is_solid && fsi_will_turn(body)
               ? fsi_fill(ctx, body->points, fill_gap * scene->cell,
                          fsi_radians(fsi_real(body->keys, OPT_BODY_ANGLE)), &body->fill)
               : FSI_OK;
}

/* From here on each body's polygons are views of the structure's points. */
static fsi_status gather_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_structure *structure)
{
    const fsi_body_plan *end = scene->bodies + scene->count;
    long count = structure->n_points;
    double *points;
    for (fsi_body_plan *body = scene->bodies; body < end; body++)
        if (!fsi_given(body->keys, OPT_BODY_RANGE)) {
            body->first = count;
            count += body->points.n;
        }
    structure->n_shown = count;
    for (fsi_body_plan *body = scene->bodies; body < end; count += body++->fill.n)
        body->first_fill = count;
    if (count > FSI_MAX_POINTS)
        return FSI_REFUSE(ctx, "%s: the bodies have %ld points, past the limit of 10^7; use fewer",
                          scene->folder, count);
    FSI_NEW(ctx, points, 2 * count);
    fsi_copy(2 * structure->n_points, structure->points, points);
    for (fsi_body_plan *body = scene->bodies; body < end; body++) {
        fsi_copy(2 * body->points.n, body->points.x, points + 2 * body->first);
        fsi_copy(2 * body->fill.n, body->fill.x, points + 2 * body->first_fill);
        body->points.x = points + 2 * body->first;
        body->fill.x = points + 2 * body->first_fill;
    }
    structure->points = points;
    structure->n_points = count;
    return FSI_OK;
}

static void take_first_pose(const struct fsi_part *frames, const fsi_body_plan *body)
{
    double pose[FSI_POSE];
    const fsi_rigid *frame = fsi_frame_at(frames, body->carrier);
    fsi_rigid_guess(frame, fsi_frame_state(frames, body->carrier), 0, pose);
    fsi_move_rigidly(body->points, frame->rest, pose[FSI_TURN_OF_POSE], pose);
    fsi_move_rigidly(body->fill, frame->rest, pose[FSI_TURN_OF_POSE], pose);
}

static const char *summarise(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    static const char *const mounts[] = {"free", "fixed", "pinned", "on springs"};
    if (body->is_only_named)
        return fsi_format(ctx, "%ld points of the structure files", body->points.n);
    const char *own =
        body->is_elastic
            ? fsi_format(ctx, "stretching stiffness %.4g", body->stretching)
            : fsi_format(ctx, "%ld more inside; retraction %.2g cells", body->fill.n, body->inset);
    return own ? fsi_format(
                     ctx, "%s, %s%s%s; %ld points, spacing %.2g cells; %s; penalty stiffness %.4g",
                     body->is_elastic ? "elastic" : "rigid",
                     fsi_is_prescribed(body->keys) && body->mount == FSI_FIXED
                         ? "moved"
                         : mounts[body->mount],
                     body->parent ? " to " : "", body->parent ? body->parent->name : "",
                     body->points.n, body->gap / scene->cell, own, body->penalty)
               : NULL;
}

static fsi_status describe(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                           const struct fsi_part *frames, fsi_body *out)
{
    const bool is_rigid = !body->is_elastic && !body->is_only_named,
               has_pivot = fsi_given(body->keys, OPT_BODY_PIVOT);
    double bounds[2][2];
    fsi_bounds_of(body->outline, bounds);
    *out = (fsi_body){.name = body->name,
                      .first = body->first,
                      .count = body->points.n,
                      .first_fill = body->first_fill,
                      .n_fill = body->fill.n,
                      .frame = body->carrier,
                      .is_rigid = is_rigid,
                      .has_pivot = has_pivot,
                      .angle = fsi_radians(fsi_real(body->keys, OPT_BODY_ANGLE)),
                      .fluid_mass = is_rigid ? scene->rho * body->region.mass : 0,
                      .fluid_inertia = is_rigid ? scene->rho * body->region.inertia : 0,
                      .size = {bounds[0][1] - bounds[0][0], body->outline.is_closed
                                                                ? bounds[1][1] - bounds[1][0]
                                                                : body->curve.mass}};
    fsi_copy(2, body->region.centre, out->centre);
    fsi_copy(2, has_pivot ? fsi_list(body->keys, OPT_BODY_PIVOT) : out->centre, out->pivot);
    if (body->carrier >= 0) {
        fsi_axpy(2, -1, fsi_frame_at(frames, body->carrier)->rest, out->centre);
        fsi_axpy(2, -1, fsi_frame_at(frames, body->carrier)->rest, out->pivot);
    }
    FSI_GOT(out->summary = summarise(ctx, scene, body));
    return FSI_OK;
}

static fsi_status plan(fsi_ctx *ctx, fsi_scene_plan *scene, fsi_polygon files)
{
    FSI_TRY(fsi_require(ctx, scene->options, OPT_RHO, scene->folder));
    FSI_TRY(fsi_case_grid(ctx, scene->options, scene->folder, &scene->grid));
    scene->cell = fsi_shorter_cell_side(&scene->grid);
    scene->rho = fsi_real(scene->options, OPT_RHO);
    FSI_EACH_BODY_SECTION (section, scene->options)
        scene->count++;
    FSI_NEW(ctx, scene->bodies, scene->count);
    fsi_body_plan *body = scene->bodies, *end = body + scene->count;
    FSI_EACH_BODY_SECTION (section, scene->options)
        *body++ = (fsi_body_plan){.name = section->name,
                                  .origin = section->origin,
                                  .keys = &section->keys,
                                  .carrier = -1};
    for (body = scene->bodies; body < end; body++) {
        FSI_TRY(fsi_draw_figure(ctx, scene, files, body));
        FSI_TRY(fsi_interpret_body(ctx, scene, body));
        FSI_TRY(fsi_check_fit(ctx, scene, body));
    }
    for (body = scene->bodies; body < end; body++)
        FSI_TRY(make_points(ctx, scene, body));
    fsi_choose_penalties(scene);
    return FSI_OK;
}

fsi_status fsi_add_bodies(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_structure *structure)
{
    fsi_scene_plan scene = {.options = options, .folder = folder};
    FSI_TRY(plan(ctx, &scene, (fsi_polygon){structure->points, structure->n_points, false}));
    FSI_TRY(gather_points(ctx, &scene, structure));
    FSI_TRY(fsi_check_neighbours(ctx, &scene));
    FSI_TRY(fsi_mount_bodies(ctx, &scene, structure));
    const struct fsi_part *frames = fsi_find_part(structure, &fsi_frames);
    structure->n_bodies = scene.count;
    FSI_NEW(ctx, structure->bodies, scene.count);
    for (long k = 0; k < scene.count; k++) {
        const fsi_body_plan *body = &scene.bodies[k];
        FSI_TRY(describe(ctx, &scene, body, frames, &structure->bodies[k]));
        if (body->carrier >= 0)
            take_first_pose(frames, body);
        if (body->is_elastic)
            FSI_TRY(fsi_make_elastic(ctx, &scene, body, structure));
    }
    return FSI_OK;
}
