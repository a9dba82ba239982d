#include "ib2d/setup/bodies/overlap.h"

#include "ib2d/geometry/sampling.h"

static const double touching_depth = 0.05; /* in cells; a lesser overlap is a touch */
enum { MOST_IMAGES = 3 }; /* along a periodic axis, since no body outgrows the box */

typedef struct {
    const fsi_body_plan *body;
    fsi_edge_tree edges;   /* of its samples */
    fsi_edge_tree trimmed; /* a line without its very ends, which may stand on another */
} placed_body;

/* How many samples of one body lie inside another, outside it, and on its outline. */
typedef struct {
    long inside, outside, on;
} tally;

static tally locate(const placed_body *a, const double shift[2], const placed_body *b, double depth)
{
    tally found = {0};
    for (long k = 0; k < a->body->samples.n; k++) {
        const double *x = a->body->samples.x + 2 * k, at[2] = {x[0] + shift[0], x[1] + shift[1]};
        if (fsi_tree_distance(&b->edges, at, depth) < depth)
            found.on++;
        else if (fsi_tree_encloses(&b->edges, at))
            found.inside++;
        else
            found.outside++;
    }
    return found;
}

static bool lines_cross(const placed_body *a, const double shift[2], const placed_body *b)
{
    for (long k = 0; k < fsi_edges(a->trimmed.outline); k++) {
        const double *x = a->trimmed.outline.x + 2 * k;
        double edge[4] = {x[0] + shift[0], x[1] + shift[1], x[2] + shift[0], x[3] + shift[1]};
        if (fsi_first_crossing(&b->trimmed, (fsi_polygon){edge, 2, false}) >= 0)
            return true;
    }
    return false;
}

/* Whether `a`, moved by the shift, reaches into `b`. It may lie inside a membrane, but not inside a
 * solid. */
static bool intrudes(const placed_body *a, const double shift[2], const placed_body *b,
                     double depth)
{
    const tally found = locate(a, shift, b, depth);
    const bool is_closed = a->body->samples.is_closed;
    if (b->body->samples.is_closed)
        return (found.inside > 0 && (!b->body->is_elastic || found.outside > 0)) ||
               (is_closed && found.on == a->body->samples.n);
    return !is_closed && (found.on > found.outside || lines_cross(a, shift, b));
}

/* The shifts of `a` along an axis that make the two boxes meet: `first`, and on by whole periods.
 */
static int count_images(const fsi_grid *grid, int axis, const placed_body *a, const placed_body *b,
                        double slack, double *first)
{
    const double *own = a->edges.boxes->span[axis], *other = b->edges.boxes->span[axis],
                 least = other[0] - own[1] - slack, most = other[1] - own[0] + slack,
                 period = fsi_box_length(grid, axis);
    *first = 0;
    if (fsi_is_bounded(grid, axis))
        return least <= 0 && 0 <= most;
    *first = period * ceil(least / period);
    return *first > most ? 0 : (int)fmin(MOST_IMAGES, 1 + floor((most - *first) / period));
}

static bool share_points(const fsi_body_plan *a, const fsi_body_plan *b)
{
    return a != b && a->first < b->first + b->points.n && b->first < a->first + a->points.n;
}

static bool may_overlap(const fsi_body_plan *a, const fsi_body_plan *b)
{
    return a->is_only_named || b->is_only_named || a->parent == b || b->parent == a;
}

static fsi_status refuse_pair(fsi_ctx *ctx, const fsi_body_plan *body, const fsi_body_plan *other,
                              bool is_across_edge)
{
    if (body == other)
        return FSI_REFUSE_BODY(ctx, body, OPT_BODY_CENTRE, "overlaps its own periodic image; %s",
                               "make it smaller");
    return FSI_REFUSE_BODY(ctx, body, OPT_BODY_CENTRE,
                           "overlaps [body %s]%s%s; move them apart, or join them with attach",
                           other->name, is_across_edge ? " across a periodic edge" : "",
                           body->starts_moved || other->starts_moved
                               ? " at t = 0, once displacement and pitch_phase have acted"
                               : "");
}

/* A body is also paired with itself, for the sake of its periodic images. */
static fsi_status check_pair(fsi_ctx *ctx, const fsi_scene_plan *scene, const placed_body *a,
                             const placed_body *b)
{
    const double depth = touching_depth * scene->cell;
    double first[2];
    if (share_points(a->body, b->body))
        return refuse_pair(ctx, a->body, b->body, false);
    if (may_overlap(a->body, b->body))
        return FSI_OK;
    const int columns = count_images(&scene->grid, 0, a, b, depth, &first[0]),
              rows = columns > 0 ? count_images(&scene->grid, 1, a, b, depth, &first[1]) : 0;
    for (int i = 0; i < columns; i++)
        for (int j = 0; j < rows; j++) {
            const double shift[2] = {first[0] + i * scene->grid.lx, first[1] + j * scene->grid.ly},
                         back[2] = {-shift[0], -shift[1]};
            const bool is_image = hypot(shift[0], shift[1]) > depth;
            if ((a != b || is_image) &&
                (intrudes(a, shift, b, depth) || intrudes(b, back, a, depth)))
                return refuse_pair(ctx, a->body, b->body, is_image);
        }
    return FSI_OK;
}

/* Its place at rest is known to be within the box. */
static fsi_status check_walls(fsi_ctx *ctx, const fsi_scene_plan *scene, const placed_body *placed)
{
    const double depth = touching_depth * scene->cell;
    for (int axis = 0; placed->body->starts_moved && axis < 2; axis++) {
        const double *span = placed->edges.boxes->span[axis],
                     length = fsi_box_length(&scene->grid, axis);
        if (fsi_is_bounded(&scene->grid, axis) && (span[0] < -depth || span[1] > length + depth))
            return FSI_REFUSE_BODY(
                ctx, placed->body, OPT_BODY_DISPLACEMENT,
                "starts outside the box, once displacement and pitch_phase have "
                "acted: it spans %g to %g in %c, and the box 0 to %g; move it, or "
                "change those keys",
                span[0], span[1], "xy"[axis], length);
    }
    return FSI_OK;
}

static fsi_status place(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                        placed_body *out)
{
    const double depth = touching_depth * scene->cell;
    fsi_polygon trimmed;
    out->body = body;
    if (body->is_only_named)
        return FSI_OK;
    FSI_TRY(fsi_edge_tree_new(ctx, body->samples, &out->edges));
    if (body->samples.is_closed)
        return FSI_OK;
    FSI_TRY(fsi_trim_ends(ctx, body->samples, (double[]){depth, depth}, &trimmed));
    return fsi_edge_tree_new(ctx, trimmed, &out->trimmed);
}

fsi_status fsi_check_overlaps(fsi_ctx *ctx, const fsi_scene_plan *scene)
{
    fsi_block *mark = fsi_mark(ctx);
    placed_body *placed;
    FSI_NEW(ctx, placed, scene->count);
    for (long k = 0; k < scene->count; k++) {
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        FSI_TRY(place(ctx, scene, &scene->bodies[k], &placed[k]));
        FSI_TRY(check_walls(ctx, scene, &placed[k]));
        for (long other = 0; other <= k; other++)
            FSI_TRY(check_pair(ctx, scene, &placed[k], &placed[other]));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}
