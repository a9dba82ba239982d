#include "ib2d/setup/bodies/placement.h"

/* In cells. */
static const double least_thickness = 1, least_length = 2, widest_joint = 2, narrowest_passage = 1;
static const double round_off = 1e-6;

static fsi_status check_box(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                            double bounds[2][2])
{
    const double slack = round_off * scene->cell;
    for (int axis = 0; axis < 2; axis++) {
        const double length = axis ? scene->grid.ly : scene->grid.lx, *span = bounds[axis],
                     centre = body->region.centre[axis];
        if (span[0] >= -slack && span[1] <= length + slack)
            continue;
        if (fsi_is_bounded(&scene->grid, axis) ||
            !(centre >= 0 && centre <= length && span[1] - span[0] < length))
            return FSI_REFUSE_BODY(ctx, body, OPT_BODY_CENTRE,
                                   "lies outside the box: it spans %g to %g in %c, and the box 0 "
                                   "to %g; move it, or make it smaller",
                                   span[0], span[1], "xy"[axis], length);
        fsi_notice(ctx,
                   "%s: [body %s] reaches outside the box in %c, and so comes in again at the "
                   "opposite side",
                   body->origin, body->name, "xy"[axis]);
    }
    return FSI_OK;
}

fsi_status fsi_check_fit(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double cell = fsi_longer_cell_side(&scene->grid),
                 thickness = 2 * body->region.mass / body->curve.mass;
    double bounds[2][2];
    if (body->is_only_named)
        return FSI_OK;
    fsi_bounds_of(body->outline, bounds);
    FSI_TRY(check_box(ctx, scene, body, bounds));
    if (body->outline.is_closed && !(thickness >= least_thickness * cell))
        return FSI_REFUSE_BODY(ctx, body, OPT_COUNT,
                               "is thinner than the grid can resolve, %.2g cells on average; raise "
                               "Nx and Ny, or use shape = line",
                               body->curve.mass > 0 ? thickness / cell : 0);
    if (!(body->curve.mass >= least_length * cell))
        return FSI_REFUSE_BODY(ctx, body, OPT_COUNT,
                               "is shorter than the grid can resolve, %.2g cells; raise Nx and Ny",
                               body->curve.mass / cell);
    const bool spans_channel =
        bounds[1][1] - bounds[1][0] > scene->grid.ly - narrowest_passage * cell;
    if (scene->grid.boundary[0] == FSI_INFLOW && spans_channel && body->mount == FSI_FIXED &&
        (!body->is_elastic || fsi_is(body->keys, OPT_BODY_ENDS, "both")))
        return FSI_REFUSE_BODY(ctx, body, OPT_COUNT,
                               "closes the channel, so the %s has no way out; make it smaller",
                               "inflow");
    return FSI_OK;
}

/* One may lie inside a membrane, but not inside a solid. */
static bool intrudes(const fsi_body_plan *inner, const fsi_body_plan *solid)
{
    for (long k = 0; !solid->is_elastic && k < inner->points.n; k++)
        if (fsi_encloses(solid->outline, fsi_corner(inner->points, k)))
            return true;
    return false;
}

static bool overlap(const fsi_body_plan *a, const fsi_body_plan *b)
{
    double first[2][2], second[2][2];
    if (a->is_only_named || b->is_only_named || a->parent == b || b->parent == a)
        return false;
    fsi_bounds_of(a->points, first);
    fsi_bounds_of(b->points, second);
    for (int axis = 0; axis < 2; axis++)
        if (first[axis][1] < second[axis][0] || second[axis][1] < first[axis][0])
            return false;
    return intrudes(a, b) || intrudes(b, a) || fsi_crossing(a->points, b->points) >= 0;
}

static bool share_points(const fsi_body_plan *a, const fsi_body_plan *b)
{
    return a->first < b->first + b->points.n && b->first < a->first + a->points.n;
}

static double gap_to_parent(const fsi_body_plan *body, long k)
{
    const double *point = fsi_corner(body->points, k);
    return fsi_encloses(body->parent->outline, point)
               ? 0
               : fsi_distance_to(body->parent->outline, point);
}

long fsi_contact_point(const fsi_body_plan *body)
{
    long nearest = 0;
    double least = gap_to_parent(body, 0);
    for (long k = 1; k < body->points.n; k++) {
        const double gap = gap_to_parent(body, k);
        nearest = gap < least ? k : nearest;
        least = fmin(least, gap);
    }
    return nearest;
}

fsi_status fsi_check_neighbours(fsi_ctx *ctx, const fsi_scene_plan *scene)
{
    for (const fsi_body_plan *body = scene->bodies; body < scene->bodies + scene->count; body++) {
        const double gap =
            body->parent ? gap_to_parent(body, fsi_contact_point(body)) / scene->cell : 0;
        if (body->parent && gap > widest_joint)
            return FSI_REFUSE_BODY(ctx, body, OPT_BODY_ATTACH,
                                   "is %.2g cells away from [body %s], to which it is attached; "
                                   "move it so that they touch",
                                   gap, body->parent->name);
        for (const fsi_body_plan *other = scene->bodies; other < body; other++)
            if (share_points(body, other) || overlap(body, other))
                return FSI_REFUSE_BODY(
                    ctx, body, OPT_BODY_CENTRE,
                    "overlaps [body %s]; move them apart, or join them with attach", other->name);
    }
    return FSI_OK;
}
