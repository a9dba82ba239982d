#include "ib2d/setup/bodies/bodies.h"

#include "ib2d/settings/settings.h"
#include "ib2d/setup/bodies/cautions.h"
#include "ib2d/setup/bodies/elastic.h"
#include "ib2d/setup/bodies/key_rules.h"
#include "ib2d/setup/bodies/mounts.h"
#include "ib2d/setup/bodies/outline.h"
#include "ib2d/setup/bodies/overlap.h"
#include "ib2d/setup/bodies/penalty.h"
#include "ib2d/setup/bodies/placement.h"
#include "ib2d/setup/bodies/points.h"
#include "ib2d/structure/parts/contacts.h"
#include "ib2d/structure/parts/enclosed_fluid.h"
#include "ib2d/structure/parts/frames.h"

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
    for (fsi_body_plan *body = scene->bodies; body < end; body++) {
        body->first_marker = body->hides_markers ? count : body->first;
        count += body->hides_markers ? body->markers.n : 0;
        body->first_inner = body->inner.n > 0 ? count : 0;
        count += body->inner.n;
    }
    if (count > FSI_MAX_POINTS)
        return FSI_REFUSE(ctx, "%s: the bodies have %ld points, past the limit of 10^7; use fewer",
                          scene->folder, count);
    FSI_NEW(ctx, points, 2 * count);
    fsi_copy(2 * structure->n_points, structure->points, points);
    for (fsi_body_plan *body = scene->bodies; body < end; body++) {
        fsi_copy(2 * body->points.n, body->points.x, points + 2 * body->first);
        fsi_copy(2 * body->markers.n, body->markers.x, points + 2 * body->first_marker);
        fsi_copy(2 * body->inner.n, body->inner.x, points + 2 * body->first_inner);
        body->inner.x = points + 2 * body->first_inner;
        body->points.x = points + 2 * body->first;
        body->markers.x = points + 2 * body->first_marker;
    }
    structure->points = points;
    structure->n_points = count;
    return FSI_OK;
}

static void take_first_pose(const fsi_rigid *frame, fsi_body_plan *body)
{
    const fsi_rigid_motion first = fsi_rigid_start(frame);
    body->starts_moved =
        first.pose[FSI_POSE_ANGLE] != 0 || fsi_distance(first.pose, frame->rest) > 0;
    fsi_move_rigidly(body->samples, frame->rest, first.pose[FSI_POSE_ANGLE], first.pose);
    fsi_move_rigidly(body->points, frame->rest, first.pose[FSI_POSE_ANGLE], first.pose);
    fsi_move_rigidly(body->inner, frame->rest, first.pose[FSI_POSE_ANGLE], first.pose);
    if (body->hides_markers)
        fsi_move_rigidly(body->markers, frame->rest, first.pose[FSI_POSE_ANGLE], first.pose);
}

static const char *summarise_make(fsi_ctx *ctx, const fsi_body_plan *body)
{
    if (body->is_elastic)
        return isinf(body->stretching)
                   ? "it does not stretch"
                   : fsi_format(ctx, "stretching stiffness %.4g", body->stretching);
    return body->slips ? fsi_format(ctx, "held at %ld markers", body->markers.n)
                       : fsi_format(ctx, "held at %ld markers; retraction %.2g cells",
                                    body->markers.n, body->retraction);
}

static const char *summarise(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    static const char *const mounts[] = {"free", "fixed", "pinned", "on springs"};
    if (body->is_only_named)
        return fsi_format(ctx, "%ld points of the structure files", body->points.n);
    const bool is_moved = fsi_is_prescribed(body->keys) && body->mount == FSI_FIXED;
    const char *make = summarise_make(ctx, body),
               *penalty = body->penalty > 0
                              ? fsi_format(ctx, "; penalty stiffness %.4g", body->penalty)
                              : "";
    if (!make || !penalty)
        return NULL;
    return fsi_format(ctx, "%s, %s%s%s; %ld points, spacing %.2g cells; %s%s",
                      body->is_elastic ? "elastic" : "rigid",
                      is_moved ? "moved" : mounts[body->mount], body->parent ? " to " : "",
                      body->parent ? body->parent->name : "", body->points.n,
                      body->gap / scene->cell, make, penalty);
}

/* `carrier` is its frame, or NULL. */
static fsi_status describe(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                           const fsi_rigid *carrier, fsi_body *out)
{
    const bool has_pivot = fsi_given(body->keys, OPT_BODY_PIVOT);
    double bounds[2][2];
    fsi_bounds_of(body->outline, bounds);
    *out = (fsi_body){.name = body->name,
                      .first = body->first,
                      .count = body->points.n,
                      .parent = body->parent ? body->parent - scene->bodies : -1,
                      .frame = body->carrier,
                      .is_rigid = fsi_is_rigid(body),
                      .has_pivot = has_pivot,
                      .core_mass = fsi_core_mass(scene, body),

                      .is_prescribed = carrier && fsi_is_rigid(body) && !fsi_is_free(carrier),
                      .angle = fsi_radians(fsi_real(body->keys, OPT_BODY_ANGLE)),
                      .fluid_mass = scene->rho * body->region.mass,
                      .fluid_inertia = scene->rho * body->region.inertia,
                      .virtual_mass = fsi_virtual_mass(scene, body),
                      .size = {bounds[0][1] - bounds[0][0], body->outline.is_closed
                                                                ? bounds[1][1] - bounds[1][0]
                                                                : body->curve.mass}};
    if (!body->is_only_named)
        out->markers = (fsi_markers){body->first_marker,
                                     body->markers.n,
                                     body->markers.is_closed,
                                     body->slips,
                                     body->first_inner,
                                     {body->overhang[0], body->overhang[1]},
                                     {body->is_elastic && body->has_free_edge[0],
                                      body->is_elastic && body->has_free_edge[1]}};
    fsi_copy(2, body->region.centre, out->centre);
    fsi_copy(2, has_pivot ? fsi_list(body->keys, OPT_BODY_PIVOT) : out->centre, out->pivot);
    if (carrier) {
        fsi_axpy(2, -1, carrier->rest, out->centre);
        fsi_axpy(2, -1, carrier->rest, out->pivot);
    }
    FSI_GOT(out->summary = summarise(ctx, scene, body));
    return FSI_OK;
}

static void claim_points(const fsi_body_plan *body, long assembly, fsi_structure *structure)
{
    for (long k = 0; k < body->markers.n; k++)
        structure->assembly[body->first_marker + k] = assembly;
    for (long k = 0; k < body->inner.n; k++) {
        structure->assembly[body->first_inner + k] = assembly;
        structure->marker_of[body->first_inner + k] = body->first_marker + k;
    }
    for (long k = 0; body->hides_markers && k < body->points.n; k++) {
        const double along =
            (double)k / (double)fsi_edges(body->points) * (double)fsi_edges(body->markers);
        structure->assembly[body->first + k] = assembly;
        structure->marker_of[body->first + k] =
            body->first_marker + lround(along) % body->markers.n;
    }
}

/* Points of files that a body is attached to join its assembly. */
static fsi_status number_assemblies(fsi_ctx *ctx, const fsi_scene_plan *scene,
                                    fsi_structure *structure)
{
    long *of_root;
    FSI_NEW(ctx, of_root, scene->count);
    FSI_NEW(ctx, structure->assembly, structure->n_points);
    FSI_NEW(ctx, structure->marker_of, structure->n_points);
    for (long a = 0; a < structure->n_points; a++)
        structure->marker_of[a] = a;
    for (const fsi_body_plan *body = scene->bodies; body < scene->bodies + scene->count; body++) {
        const fsi_body_plan *root = body;
        if (body->is_only_named)
            continue;
        while (root->parent)
            root = root->parent;
        long *assembly = &of_root[root - scene->bodies];
        *assembly = *assembly > 0 ? *assembly : ++structure->n_assemblies;
        claim_points(body, *assembly, structure);
        if (root->is_only_named)
            claim_points(root, *assembly, structure);
    }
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
                                  .carrier = FSI_NO_FRAME};
    for (body = scene->bodies; body < end; body++) {
        FSI_TRY(fsi_draw_figure(ctx, scene, files, body));
        FSI_TRY(fsi_interpret_body(ctx, scene, body));
        FSI_TRY(fsi_check_fit(ctx, scene, body));
    }
    for (body = scene->bodies; body < end; body++) {
        FSI_TRY(fsi_make_points(ctx, scene, body));
        if (body->parent)
            FSI_TRY(fsi_find_joint(ctx, scene, body));
    }
    fsi_choose_penalties(scene);
    fsi_caution_about_bodies(ctx, scene);
    return FSI_OK;
}

fsi_status fsi_add_bodies(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_structure *structure)
{
    fsi_scene_plan scene = {.options = options, .folder = folder};
    FSI_TRY(plan(ctx, &scene, (fsi_polygon){structure->points, structure->n_points, false}));
    FSI_TRY(gather_points(ctx, &scene, structure));
    FSI_TRY(fsi_mount_bodies(ctx, &scene, structure));
    const fsi_part *frames = fsi_find_part(structure, &fsi_frames);
    structure->n_bodies = scene.count;
    FSI_NEW(ctx, structure->bodies, scene.count);
    for (long k = 0; k < scene.count; k++) {
        fsi_body_plan *body = &scene.bodies[k];
        const fsi_rigid *carrier = body->carrier == FSI_NO_FRAME
                                       ? NULL
                                       : &fsi_plan_of_frames(frames)->frames[body->carrier];
        FSI_TRY(describe(ctx, &scene, body, carrier, &structure->bodies[k]));
        if (carrier)
            take_first_pose(carrier, body);
        if (body->is_elastic)
            FSI_TRY(fsi_make_elastic(ctx, &scene, body, structure));
    }
    FSI_TRY(fsi_check_overlaps(ctx, &scene));
    FSI_TRY(number_assemblies(ctx, &scene, structure));
    if (structure->n_assemblies == 0)
        return FSI_OK;
    FSI_TRY(fsi_add_enclosed_fluid(ctx, structure));
    return fsi_add_contacts(ctx, structure);
}
