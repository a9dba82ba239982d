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

/* 0 inside the parent, and never more than `most`. */
static double gap_to_parent(const fsi_body_plan *body, long k, double most)
{
    const double *point = fsi_corner(body->points, k);
    return fsi_tree_encloses(&body->parent->edges, point)
               ? 0
               : fsi_tree_distance(&body->parent->edges, point, most);
}

fsi_status fsi_find_joint(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    double least = INFINITY;
    for (long k = 0; k < body->points.n && least > 0; k++) {
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        const double gap = gap_to_parent(body, k, least);
        body->joint = gap < least ? k : body->joint;
        least = gap;
    }
    if (least > widest_joint * scene->cell)
        return FSI_REFUSE_BODY(ctx, body, OPT_BODY_ATTACH,
                               "is %.2g cells away from [body %s], to which it is attached; "
                               "move it so that they touch",
                               least / scene->cell, body->parent->name);
    return FSI_OK;
}
