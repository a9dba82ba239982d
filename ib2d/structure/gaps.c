#include "ib2d/structure/gaps.h"

enum { BIN_CELLS = 4, FEWEST_MARKERS = 4 };
/* In cells. */
static const double reach = 3, joint_radius = 3, least_spacing = 0.4;
static const double half_line_thickness = 0.1; /* which keeps two lines on their own sides */
static const double most_bulge = 0.1;          /* past which a turn of the outline is a corner */
static const double least_distance = 1e-6;     /* that has a direction */
enum { LEAST_SELF_CONTACT_DISTANCE = 7 };      /* in markers along the outline */

/* An arc bulges past its chord by a quarter of what it does past the chord of two such arcs. */
static double thickness_at(const fsi_body *body, fsi_polygon outline, long k, double cell)
{
    if (!body->is_rigid || !outline.is_closed)
        return half_line_thickness * cell;
    const double *before = fsi_corner(outline, k - 1), *here = fsi_corner(outline, k),
                 *after = fsi_corner(outline, k + 1);
    const double bulge =
        fsi_distance_to(
            (fsi_polygon){(double[]){before[0], before[1], after[0], after[1]}, 2, false}, here) /
        4;
    return bulge < most_bulge * cell ? bulge : 0;
}

static bool are_joined(const fsi_structure *structure, long a, long b)
{
    return structure->bodies[a].parent == b || structure->bodies[b].parent == a;
}

static bool is_buried(const fsi_structure *structure, long body, const double *place)
{
    for (long b = 0; b < structure->n_bodies; b++)
        if (are_joined(structure, body, b) && structure->bodies[b].is_rigid &&
            fsi_encloses(fsi_outline_at(&structure->bodies[b], structure->points), place))
            return true;
    return false;
}

/* Of markers that are crowded, only every so many take part. */
static long count_markers(fsi_polygon outline, double cell)
{
    const double length = outline.n > 0 ? fsi_curve_of(outline).mass : 0;
    return (long)fmin((double)outline.n, FEWEST_MARKERS + length / (least_spacing * cell));
}

static void list_markers(fsi_gap_finder *finder, long b)
{
    const fsi_structure *structure = finder->structure;
    const fsi_body *body = &structure->bodies[b];
    const fsi_polygon outline = fsi_outline_at(body, structure->points);
    const double cell = fsi_shorter_cell_side(finder->grid);
    const fsi_polygon listed = {NULL, count_markers(outline, cell), outline.is_closed};
    const long first = finder->count;
    if (body->is_rigid && outline.is_closed)
        finder->orientation[b] = copysign(1, fsi_region_of(outline).mass);
    for (long m = 0; m < listed.n; m++) {
        const long k = m * fsi_edges(outline) / fsi_max(1, fsi_edges(listed));
        finder->markers[finder->count++] =
            (fsi_marker){.point = body->markers.first + k,
                         .body = b,
                         .of_body = listed.n,
                         .before = first + fsi_neighbour(listed, m, -1),
                         .after = first + fsi_neighbour(listed, m, 1),
                         .thickness = thickness_at(body, outline, k, cell),
                         .is_buried = is_buried(structure, b, outline.x + 2 * k)};
    }
}

fsi_status fsi_gap_finder_new(fsi_ctx *ctx, const fsi_structure *structure, const fsi_grid *grid,
                              fsi_gap_finder *out)
{
    long count = 0;
    *out = (fsi_gap_finder){.structure = structure, .grid = grid};
    for (long b = 0; b < structure->n_bodies; b++)
        count += structure->bodies[b].markers.count;
    FSI_NEW(ctx, out->markers, count);
    FSI_NEW(ctx, out->places, 2 * count);
    FSI_NEW(ctx, out->gaps, count);
    FSI_NEW(ctx, out->orientation, structure->n_bodies);
    for (long b = 0; b < structure->n_bodies; b++)
        list_markers(out, b);
    return fsi_neighbours_new(ctx, grid, BIN_CELLS, count, &out->bins);
}

static void place_markers(const fsi_gap_finder *finder, const double *x)
{
    for (long m = 0; m < finder->count; m++) {
        const fsi_marker *marker = &finder->markers[m];
        const bool is_last = marker->after == m, is_end = is_last || marker->before == m;
        const double *here = x + 2 * marker->point,
                     *inner =
                         x + 2 * finder->markers[is_last ? marker->before : marker->after].point;
        const double overhang =
            is_end ? finder->structure->bodies[marker->body].markers.overhang[is_last] : 0;
        const double stretch = overhang > 0 ? overhang / fsi_distance(inner, here) : 0;
        for (int c = 0; c < 2; c++)
            finder->places[2 * m + c] = here[c] + stretch * (here[c] - inner[c]);
    }
}

/* Whether marker m can come to touch the edge that starts at marker e. */
static bool can_meet(const fsi_gap_finder *finder, long m, long e)
{
    const fsi_structure *structure = finder->structure;
    const fsi_marker *own = &finder->markers[m], *other = &finder->markers[e];
    const fsi_body *body = &structure->bodies[own->body],
                   *other_body = &structure->bodies[other->body];
    if (other->after == e || other->is_buried ||
        (body->is_rigid && other_body->is_rigid && body->frame == other_body->frame))
        return false;
    if (own->body == other->body) {
        const long apart = m > e ? m - e : e - m;
        return apart >= LEAST_SELF_CONTACT_DISTANCE &&
               (!body->markers.is_closed || own->of_body - apart >= LEAST_SELF_CONTACT_DISTANCE);
    }
    return !are_joined(structure, own->body, other->body) ||
           fsi_distance(structure->points + 2 * own->point, structure->points + 2 * other->point) >
               joint_radius * fsi_shorter_cell_side(finder->grid);
}

/* Set `offset` from the nearest place on that edge to the marker. Returns its share of the way
 * along. */
static double project(const fsi_gap_finder *finder, long m, long e, double edge[2],
                      double offset[2])
{
    const double *start = finder->places + 2 * e,
                 *end = finder->places + 2 * finder->markers[e].after;
    for (int c = 0; c < 2; c++) {
        edge[c] = end[c] - start[c];
        offset[c] =
            fsi_nearest_image(finder->places[2 * m + c] - start[c], fsi_period(finder->grid, c));
    }
    const double along =
        (offset[0] * edge[0] + offset[1] * edge[1]) / (edge[0] * edge[0] + edge[1] * edge[1]);
    const double share = along > 1 ? 1 : along > 0 ? along : 0;
    for (int c = 0; c < 2; c++)
        offset[c] -= share * edge[c];
    return share;
}

/* −1 if none is within reach. */
static long nearest_edge(const fsi_gap_finder *finder, long m)
{
    double least = pow(reach * fsi_shorter_cell_side(finder->grid), 2), edge[2], offset[2];
    long heads[FSI_NEAR_BINS], nearest = -1;
    for (int k = 0, bins = fsi_bins_around(&finder->bins, finder->places + 2 * m, heads); k < bins;
         k++)
        for (long e = heads[k]; e >= 0; e = finder->bins.next[e]) {
            if (!can_meet(finder, m, e))
                continue;
            project(finder, m, e, edge, offset);
            const double square = offset[0] * offset[0] + offset[1] * offset[1];
            nearest = square < least ? e : nearest;
            least = square < least ? square : least;
        }
    return nearest;
}

static fsi_gap gap_to_edge(const fsi_gap_finder *finder, long m)
{
    const long e = nearest_edge(finder, m);
    if (e < 0)
        return (fsi_gap){0};
    const fsi_marker *start = &finder->markers[e];
    const double orientation = finder->orientation[start->body];
    double edge[2];
    fsi_gap gap = {.edge = {start->point, finder->markers[start->after].point},
                   .other_body = start->body,
                   .margin = finder->markers[m].thickness + start->thickness,
                   .is_unsigned = orientation == 0};
    gap.share = project(finder, m, e, edge, gap.normal);
    gap.distance = hypot(gap.normal[0], gap.normal[1]);
    if (orientation != 0 && gap.share > 0 && gap.share < 1) {
        const double length = orientation * hypot(edge[0], edge[1]),
                     outwards[2] = {edge[1] / length, -edge[0] / length};
        gap.distance = fsi_dot(2, outwards, gap.normal);
        fsi_copy(2, outwards, gap.normal);
        gap.exists = true;
    } else if (gap.distance > least_distance * fsi_shorter_cell_side(finder->grid)) {
        fsi_scale(2, 1 / gap.distance, gap.normal);
        gap.exists = true;
    }
    return gap;
}

/* A polygon would rock and bump on its corners. So a curved outline is taken as the parabola
 * through three markers, and touches where that comes nearest to the wall. */
static void follow_curve(const fsi_gap_finder *finder, long m, int axis, fsi_gap *gap)
{
    const fsi_marker *marker = &finder->markers[m];
    const double here = finder->places[2 * m + axis],
                 before = gap->normal[axis] * (finder->places[2 * marker->before + axis] - here),
                 after = gap->normal[axis] * (finder->places[2 * marker->after + axis] - here);
    if (!(before + after > least_distance * fsi_shorter_cell_side(finder->grid)))
        return;
    const double s = fmax(-1, fmin(1, (before - after) / (2 * (before + after))));
    gap->distance += s * (after - before) / 2 + s * s * (before + after) / 2;
    gap->margin = 0;
    gap->share = fabs(s);
    gap->edge[1] = finder->markers[s < 0 ? marker->before : marker->after].point;
}

static fsi_gap gap_to_wall(const fsi_gap_finder *finder, long m, int axis)
{
    const fsi_marker *marker = &finder->markers[m];
    const double place = finder->places[2 * m + axis], length = fsi_box_length(finder->grid, axis);
    const bool is_far_wall = place > length / 2;
    fsi_gap gap = {.edge = {marker->point, marker->point},
                   .other_body = -1,
                   .distance = is_far_wall ? length - place : place,
                   .margin = marker->thickness};
    gap.normal[axis] = is_far_wall ? -1 : 1;
    gap.exists = fsi_has_walls(finder->grid, axis) &&
                 gap.distance < reach * fsi_shorter_cell_side(finder->grid);
    if (gap.exists && finder->orientation[marker->body] != 0 && marker->thickness > 0)
        follow_curve(finder, m, axis, &gap);
    return gap;
}

void fsi_find_gaps(const fsi_gap_finder *finder, const double *x)
{
    const fsi_structure *structure = finder->structure;
    const bool is_alone = structure->n_bodies == 1 && structure->bodies->is_rigid;
    place_markers(finder, x);
    if (!is_alone)
        fsi_sort_into_bins(&finder->bins, finder->count, finder->places);
    for (long m = 0; m < finder->count; m++) {
        finder->gaps[m][FSI_TO_EDGE] =
            is_alone || finder->markers[m].is_buried ? (fsi_gap){0} : gap_to_edge(finder, m);
        for (int axis = 0; axis < 2; axis++)
            finder->gaps[m][FSI_TO_WALL_X + axis] = gap_to_wall(finder, m, axis);
    }
}

double fsi_widening(const fsi_marker *marker, const fsi_gap *gap, const double *motion)
{
    double relative[2];
    for (int c = 0; c < 2; c++) {
        const double on_edge = (1 - gap->share) * motion[2 * gap->edge[0] + c] +
                               gap->share * motion[2 * gap->edge[1] + c];
        relative[c] = gap->other_body < 0 ? on_edge : motion[2 * marker->point + c] - on_edge;
    }
    return gap->normal[0] * relative[0] + gap->normal[1] * relative[1];
}
