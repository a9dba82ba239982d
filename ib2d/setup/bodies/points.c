#include "ib2d/setup/bodies/points.h"

#include "ib2d/geometry/sampling.h"

/* All in cells. A membrane leaks between points that are farther apart than half a cell. A rigid
 * outline's markers are as close as the grid can tell apart. */
static const double elastic_gap = 0.5, shown_rigid_gap = 1.6, marker_gap = 1, sample_gap = 0.25;
static const double leaky_membrane = 1.1, leaky_solid = 2.2;
/* The cost of solving for an elastic body grows with the cube of its points in a cell. */
static const double least_elastic_gap = 0.01;
static const double free_clearance = 2; /* of a free edge from walls and other bodies */
/* Without slip, the kernels make an outline seem thicker by this much. */
static const double spline_retraction = 0.3, peskin_retraction = 0.48;
static const double most_thin = 0.25; /* share of an outline */

/* A multiple of 4 keeps the symmetries of a closed shape. */
static long count_for(const fsi_scene_plan *scene, double length, bool is_closed, double gap)
{
    const double edges = fmin(FSI_MAX_POINTS, length / (gap * scene->cell)) * (1 - 1e-9);
    return is_closed ? 4 * (long)ceil(edges / 4) : (long)ceil(edges) + 1;
}

static fsi_status make_shown_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const double gap =
        body->is_elastic || !scene->grid.scheme->staggered ? elastic_gap : shown_rigid_gap;
    const long usual = count_for(scene, body->curve.mass, body->outline.is_closed, gap);
    body->points = body->outline;
    if (!fsi_given(body->keys, OPT_BODY_RANGE))
        FSI_TRY(fsi_space_evenly(ctx, body->outline, fsi_int_or(body->keys, OPT_BODY_POINTS, usual),
                                 &body->points));
    body->gap = body->curve.mass / (double)fsi_max(1, fsi_edges(body->points));
    return FSI_OK;
}

static fsi_status make_samples(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const long count = count_for(scene, body->curve.mass, body->outline.is_closed, sample_gap);
    return body->is_only_named ? FSI_OK
                               : fsi_space_evenly(ctx, body->outline, count, &body->samples);
}

static bool spans_box(const fsi_scene_plan *scene, const fsi_body_plan *body, int axis)
{
    const double span = fabs(fsi_corner(body->outline, -1)[axis] - body->outline.x[axis]);
    return span > fsi_box_length(&scene->grid, axis) - free_clearance * scene->cell;
}

/* An end that stands on a wall or on another body, or that meets the periodic image of the other
 * end, is no edge. */
static bool is_free_edge(const fsi_scene_plan *scene, const fsi_body_plan *body, const double *end)
{
    const double clearance = free_clearance * scene->cell;
    for (int axis = 0; axis < 2; axis++)
        if (fmin(end[axis], fsi_box_length(&scene->grid, axis) - end[axis]) < clearance &&
            (fsi_is_bounded(&scene->grid, axis) || spans_box(scene, body, axis)))
            return false;
    for (const fsi_body_plan *other = scene->bodies; other < scene->bodies + scene->count; other++)
        if (other != body && (fsi_tree_encloses(&other->edges, end) ||
                              fsi_tree_distance(&other->edges, end, clearance) < clearance))
            return false;
    return true;
}

static fsi_status make_markers(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    fsi_polygon outline = body->outline;
    /* Each marker stands for half a gap on either side, and the kernel adds its slip length. */
    for (int end = 0; end < 2; end++)
        body->overhang[end] = body->has_free_edge[end]
                                  ? (marker_gap / 2 + scene->grid.scheme->slip_length) * scene->cell
                                  : 0;
    if (!outline.is_closed)
        FSI_TRY(fsi_trim_ends(ctx, body->outline, body->overhang, &outline));
    const long count = count_for(scene, fsi_curve_of(outline).mass, outline.is_closed, marker_gap);
    return fsi_space_evenly(ctx, outline, count, &body->markers);
}

static fsi_status make_inner_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body,
                                    double *thin)
{
    body->inner = body->markers;
    FSI_NEW(ctx, body->inner.x, 2 * body->inner.n);
    fsi_copy(2 * body->inner.n, body->markers.x, body->inner.x);
    return fsi_retract(ctx, body->inner, scene->grid.scheme->slip_length * scene->cell, scene->cell,
                       thin);
}

static fsi_status retract(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body,
                          double *thin)
{
    body->retraction =
        fsi_real_or(body->keys, OPT_BODY_RETRACTION,
                    scene->grid.scheme->staggered ? spline_retraction : peskin_retraction);
    if (body->hides_markers)
        FSI_TRY(fsi_retract(ctx, body->points, body->retraction * scene->cell, scene->cell, thin));
    return fsi_retract(ctx, body->markers, body->retraction * scene->cell, scene->cell, thin);
}

static fsi_status correct_for_kernel(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    double thin;
    FSI_TRY((body->slips ? make_inner_points : retract)(ctx, scene, body, &thin));
    if (thin > most_thin)
        fsi_notice(ctx,
                   "%s: [body %s] is thinner than a cell along %.0f%% of its outline, where the "
                   "grid makes it seem thicker; raise Nx and Ny",
                   body->origin, body->name, 100 * thin);
    return FSI_OK;
}

fsi_status fsi_make_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    const bool is_drawn_rigid = fsi_is_rigid(body) && !fsi_given(keys, OPT_BODY_RANGE);
    body->slips = !fsi_given(keys, OPT_BODY_PENALTY) && !fsi_given(keys, OPT_BODY_RETRACTION);
    body->hides_markers = is_drawn_rigid && !fsi_given(keys, OPT_BODY_PENALTY);
    FSI_TRY(make_shown_points(ctx, scene, body));
    if (body->is_elastic && body->gap < least_elastic_gap * scene->cell &&
        fsi_given(keys, OPT_BODY_POINTS))
        return FSI_REFUSE(ctx,
                          "%s: the points of [body %s] are %.2g cells apart, and the limit for an "
                          "elastic body is %g; lower points, or leave it out",
                          fsi_origin(keys, OPT_BODY_POINTS), body->name, body->gap / scene->cell,
                          least_elastic_gap);
    FSI_TRY(make_samples(ctx, scene, body));

    body->markers = body->points;
    for (int end = 0; body->slips && !body->outline.is_closed && end < 2; end++)
        body->has_free_edge[end] = is_free_edge(scene, body, fsi_corner(body->outline, -end));
    if (body->hides_markers)
        FSI_TRY(make_markers(ctx, scene, body));
    else if (fsi_given(keys, OPT_BODY_POINTS) &&
             body->gap > (body->is_elastic ? leaky_membrane : leaky_solid) * scene->cell)
        fsi_notice(ctx,
                   "%s: the points of [body %s] are too sparse for the grid, %.2g cells apart, so "
                   "fluid will leak between them; raise points",
                   fsi_origin(keys, OPT_BODY_POINTS), body->name, body->gap / scene->cell);
    return is_drawn_rigid && body->outline.is_closed ? correct_for_kernel(ctx, scene, body)
                                                     : FSI_OK;
}
