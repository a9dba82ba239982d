#include "ib2d/setup/bodies/outline.h"

#include "shared/io/table.h"
#include "shared/text/files.h"

#include <ctype.h>

enum { ELLIPSE_CORNERS = 1024, MOST_CORNERS = 20000 };

static const double origin[2] = {0, 0};

static fsi_status half_size(fsi_ctx *ctx, const fsi_body_plan *body, int axis, double *half)
{
    const fsi_options *keys = body->keys;
    const fsi_option own = axis ? OPT_BODY_SEMI_AXIS_Y : OPT_BODY_SEMI_AXIS_X,
                     ids[] = {OPT_BODY_RADIUS, OPT_BODY_SIZE, OPT_BODY_LENGTH, own};
    const double halves[] = {
        fsi_real(keys, OPT_BODY_RADIUS),
        fsi_given(keys, OPT_BODY_SIZE) ? fsi_list(keys, OPT_BODY_SIZE)[axis] / 2 : 0,
        fsi_real(keys, OPT_BODY_LENGTH) / 2, fsi_real(keys, own)};
    long best = 0;
    for (long k = 1; k < FSI_COUNT(ids); k++) {
        const fsi_source source = keys->values[ids[k]].source,
                         so_far = keys->values[ids[best]].source;
        if (source == so_far && source != FSI_BY_DEFAULT)
            return FSI_REFUSE_BODY(ctx, body, ids[k], "has both %s and %s; keep one of them",
                                   fsi_option_specs[ids[best]].key, fsi_option_specs[ids[k]].key);
        best = source > so_far ? k : best;
    }
    *half = halves[best];
    return *half > 0 ? FSI_OK
                     : FSI_REFUSE_BODY(ctx, body, OPT_BODY_SHAPE, "has no size; give it %s",
                                       fsi_is(keys, OPT_BODY_SHAPE, "line")
                                           ? "a length"
                                           : "a radius, a size, or semi_axis_x and semi_axis_y");
}

/* About the origin. */
static fsi_status draw_shape(fsi_ctx *ctx, const fsi_body_plan *body, fsi_polygon *out)
{
    const bool is_line = fsi_is(body->keys, OPT_BODY_SHAPE, "line"),
               is_box = fsi_is(body->keys, OPT_BODY_SHAPE, "rectangle");
    double a, b = 0;
    FSI_TRY(half_size(ctx, body, 0, &a));
    if (!is_line)
        FSI_TRY(half_size(ctx, body, 1, &b));
    *out = (fsi_polygon){.n = is_line ? 2 : is_box ? 4 : ELLIPSE_CORNERS, .is_closed = !is_line};
    FSI_NEW(ctx, out->x, 2 * out->n);
    if (is_line || is_box)
        fsi_copy(2 * out->n, (double[]){-a, -b, a, -b, a, b, -a, b}, out->x);
    for (long k = 0; !is_line && !is_box && k < out->n; k++) {
        const double theta = 2 * FSI_PI * (double)k / (double)out->n;
        fsi_copy(2, (double[]){a * cos(theta), b * sin(theta)}, fsi_corner(*out, k));
    }
    return FSI_OK;
}

static void reverse(fsi_polygon p, long first, long last)
{
    for (double swap[2]; first < last; first++, last--) {
        fsi_copy(2, p.x + 2 * first, swap);
        fsi_copy(2, p.x + 2 * last, p.x + 2 * first);
        fsi_copy(2, swap, p.x + 2 * last);
    }
}

/* Lednicer's aerofoils start with the counts of two surfaces, which both run from the nose. Returns
 * that of the upper one, or 0 for any other file. */
static long upper_surface(const fsi_table *table)
{
    const fsi_record *head = table->records;
    const bool has_counts = table->count > 4 && head->count == 2 && head->values[0] > 1 &&
                            head->values[1] > 1 && head->values[0] == floor(head->values[0]) &&
                            head->values[0] + head->values[1] == (double)(table->count - 1);
    return has_counts && head[1].count == 2 && head[1 + (long)head->values[0]].count == 2 &&
                   fsi_distance(head[1].values, head[1 + (long)head->values[0]].values) == 0
               ? (long)head->values[0]
               : 0;
}

static void drop_repeats(fsi_polygon *p)
{
    const double least = 1e-9 * fsi_curve_of(*p).mass;
    long kept = 1;
    for (long k = 1; k < p->n; k++)
        if (fsi_distance(p->x + 2 * k, p->x + 2 * kept - 2) > least)
            fsi_copy(2, p->x + 2 * k, p->x + 2 * kept++);
    p->n = kept - (p->is_closed && kept > 1 && fsi_distance(p->x, p->x + 2 * kept - 2) <= least);
}

static bool has_y_first(const fsi_table *table)
{
    const fsi_fields *heading = &table->heading;
    return heading->count >= 2 && tolower((unsigned char)*heading->fields[0]) == 'y' &&
           tolower((unsigned char)*heading->fields[1]) == 'x';
}

/* A title such as "NACA 2412" ends in a number too, but in a large whole one. */
static void warn_of_damaged_corner(const fsi_ctx *ctx, const fsi_table *table)
{
    const double least_designation = 10;
    const fsi_fields *heading = &table->heading;
    double y;
    if (heading->count >= 2 &&
        fsi_parse_number(heading->fields[heading->count - 1], table->mark, &y) &&
        !(y == floor(y) && y >= least_designation))
        fsi_notice(ctx, "%s:%ld: is taken as a title; if it is a corner, correct '%.40s'",
                   table->path, heading->line, heading->fields[0]);
}

static fsi_status read_outline(fsi_ctx *ctx, const char *folder, const fsi_body_plan *body,
                               fsi_polygon *out)
{
    const char *path = fsi_resolve(ctx, folder, fsi_string(body->keys, OPT_BODY_OUTLINE));
    fsi_table table;
    FSI_GOT(path);
    FSI_TRY(fsi_table_read(ctx, path, &table));
    warn_of_damaged_corner(ctx, &table);
    const bool has_count = table.count > 0 && table.records->count == 1 &&
                           table.records->values[0] == (double)(table.count - 1);
    const long upper = upper_surface(&table), skipped = upper > 0 || has_count,
               x_column = has_y_first(&table);
    *out = (fsi_polygon){.n = table.count - skipped,
                         .is_closed = !fsi_given(body->keys, OPT_BODY_CLOSED) ||
                                      fsi_on(body->keys, OPT_BODY_CLOSED)};
    if (out->n < 2 + out->is_closed || out->n > MOST_CORNERS)
        return FSI_REFUSE(ctx,
                          "%s: has %ld corners for [body %s]; give from 3 to the limit of %d, with "
                          "x and y on each line",
                          path, out->n, body->name, MOST_CORNERS);
    FSI_NEW(ctx, out->x, 2 * out->n);
    for (long k = 0; k < out->n; k++) {
        const fsi_record *r = &table.records[skipped + k];
        if (r->count != 2 && !(r->count == 3 && r->values[2] == 0))
            return FSI_REFUSE(
                ctx, "%s:%ld: has %ld numbers; give the x and y of one corner of [body %s]", path,
                r->line, r->count, body->name);
        out->x[2 * k] = fsi_real(body->keys, OPT_BODY_SCALE) * r->values[x_column];
        out->x[2 * k + 1] = fsi_real(body->keys, OPT_BODY_SCALE) * r->values[1 - x_column];
    }
    reverse(*out, 0, upper - 1);
    drop_repeats(out);
    return FSI_OK;
}

static fsi_status take_range(fsi_ctx *ctx, fsi_polygon files, fsi_body_plan *body)
{
    const double *range = fsi_list(body->keys, OPT_BODY_RANGE);
    if (range[0] > range[1] || range[1] > (double)files.n || range[0] != floor(range[0]) ||
        range[1] != floor(range[1]))
        return FSI_REFUSE_BODY(
            ctx, body, OPT_BODY_RANGE,
            "has the range %g to %g, and the structure files have %ld points; correct it", range[0],
            range[1], files.n);
    body->first = (long)range[0] - 1;
    fsi_polygon p = {files.x + 2 * body->first, (long)range[1] - body->first, false};
    const bool meets_itself =
        p.n > 3 && fsi_distance(p.x, fsi_corner(p, -1)) < 2 * fsi_curve_of(p).mass / (double)p.n;
    p.is_closed =
        fsi_given(body->keys, OPT_BODY_CLOSED) ? fsi_on(body->keys, OPT_BODY_CLOSED) : meets_itself;
    body->outline = p;
    return FSI_OK;
}

static fsi_status refuse_crossing(fsi_ctx *ctx, const fsi_body_plan *body)
{
    const double scale = fsi_real(body->keys, OPT_BODY_SCALE), *x = body->outline.x;
    fsi_edge_tree tree;
    FSI_TRY(fsi_edge_tree_new(ctx, body->outline, &tree));
    const long crossed = fsi_first_crossing(&tree, body->outline);
    if (crossed >= 0)
        return FSI_REFUSE_BODY(ctx, body, OPT_BODY_OUTLINE,
                               "has an outline that crosses itself, after the corner (%g, %g); "
                               "list the corners in their order round it",
                               x[2 * crossed] / scale, x[2 * crossed + 1] / scale);
    return FSI_OK;
}

static void place(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    const bool is_built_in = fsi_given(keys, OPT_BODY_SHAPE);
    const fsi_lump whole =
        body->outline.is_closed ? fsi_region_of(body->outline) : fsi_curve_of(body->outline);
    const double first[2] = {body->outline.x[0], body->outline.x[1]},
                 middle[2] = {scene->grid.lx / 2, scene->grid.ly / 2},
                 angle = fsi_radians(fsi_real(keys, OPT_BODY_ANGLE));
    if (fsi_given(keys, OPT_BODY_START))
        fsi_move_rigidly(body->outline, first, angle, fsi_list(keys, OPT_BODY_START));
    else
        fsi_move_rigidly(body->outline, is_built_in ? origin : whole.centre, angle,
                         fsi_given(keys, OPT_BODY_CENTRE) ? fsi_list(keys, OPT_BODY_CENTRE)
                         : is_built_in                    ? middle
                                                          : whole.centre);
}

fsi_status fsi_draw_figure(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_polygon files,
                           fsi_body_plan *body)
{
    const fsi_options *keys = body->keys;
    fsi_polygon *outline = &body->outline;
    if (fsi_given(keys, OPT_BODY_SHAPE) + fsi_given(keys, OPT_BODY_OUTLINE) +
            fsi_given(keys, OPT_BODY_RANGE) !=
        1)
        return FSI_REFUSE_BODY(ctx, body, OPT_COUNT,
                               "needs just one of %s; give one, or correct the body's name",
                               "shape, outline and range");
    if (fsi_given(keys, OPT_BODY_RANGE)) {
        FSI_TRY(take_range(ctx, files, body));
    } else {
        FSI_TRY(fsi_given(keys, OPT_BODY_SHAPE) ? draw_shape(ctx, body, outline)
                                                : read_outline(ctx, scene->folder, body, outline));
        if (fsi_given(keys, OPT_BODY_OUTLINE))
            FSI_TRY(refuse_crossing(ctx, body));
        if (outline->is_closed && fsi_region_of(*outline).mass < 0)
            reverse(*outline, 1, outline->n - 1);
        place(scene, body);
    }
    body->curve = fsi_curve_of(*outline);
    body->region = outline->is_closed
                       ? fsi_region_of(*outline)
                       : (fsi_lump){0, {body->curve.centre[0], body->curve.centre[1]}, 0};
    body->region.mass = fabs(body->region.mass);
    body->region.inertia = fabs(body->region.inertia);
    return fsi_edge_tree_new(ctx, *outline, &body->edges);
}
