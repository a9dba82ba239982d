#include "ib2d/geometry/sampling.h"

#include "ib2d/geometry/edge_tree.h"

static const double sharp_cosine = 0.8;  /* a turn by more than 37° is a corner to keep */
static const double deepest_inset = 0.4; /* of the thickness, so that two sides never cross */

static bool is_sharp(fsi_polygon p, long k)
{
    const double *a = fsi_corner(p, k - 1), *b = fsi_corner(p, k), *c = fsi_corner(p, k + 1);
    return (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) <
           sharp_cosine * fsi_distance(a, b) * fsi_distance(b, c);
}

/* Points from corner `first` on, which share out `length` between them. */
static void walk(fsi_polygon p, long first, double length, long count, double *out)
{
    double passed = 0;
    for (long i = 0, k = first; i < count; i++) {
        const double wanted = length * (double)i / (double)count;
        while (passed + fsi_distance(fsi_corner(p, k), fsi_corner(p, k + 1)) <= wanted) {
            passed += fsi_distance(fsi_corner(p, k), fsi_corner(p, k + 1));
            k++;
        }
        const double *a = fsi_corner(p, k), *b = fsi_corner(p, k + 1),
                     share = (wanted - passed) / fsi_distance(a, b);
        for (int c = 0; c < 2; c++)
            out[2 * i + c] = a[c] + share * (b[c] - a[c]);
    }
}

/* A stretch between corners that is too short for a point of its own joins the next. */
fsi_status fsi_space_evenly(fsi_ctx *ctx, fsi_polygon outline, long count, fsi_polygon *out)
{
    *out = (fsi_polygon){.n = count, .is_closed = outline.is_closed};
    FSI_NEW(ctx, out->x, 2 * count);
    const double gap = fsi_curve_of(outline).mass / (double)fsi_edges(*out);
    double passed = 0, at_start = 0;
    for (long k = 1, start = 0, placed = 0; k <= fsi_edges(outline); k++) {
        passed += fsi_distance(fsi_corner(outline, k - 1), fsi_corner(outline, k));
        const bool is_last = k == fsi_edges(outline);
        const long due = is_last ? fsi_edges(*out) : lround(passed / gap);
        if (!is_last && (!is_sharp(outline, k) || due == placed || due == fsi_edges(*out) ||
                         passed - at_start < gap / 2))
            continue;
        walk(outline, start, passed - at_start, due - placed, out->x + 2 * placed);
        start = k;
        placed = due;
        at_start = passed;
    }
    if (!outline.is_closed)
        fsi_copy(2, fsi_corner(outline, -1), fsi_corner(*out, -1));
    return FSI_OK;
}

/* Move the end at corner *k inwards, past any corners on the way. `step` is 1 or −1. */
static void trim_end(fsi_polygon p, double length, long step, long *k)
{
    double edge = fsi_distance(p.x + 2 * *k, p.x + 2 * (*k + step));
    while (edge <= length) {
        length -= edge;
        *k += step;
        edge = fsi_distance(p.x + 2 * *k, p.x + 2 * (*k + step));
    }
    for (int c = 0; c < 2; c++)
        p.x[2 * *k + c] += length / edge * (p.x[2 * (*k + step) + c] - p.x[2 * *k + c]);
}

fsi_status fsi_trim_ends(fsi_ctx *ctx, fsi_polygon outline, const double lengths[2],
                         fsi_polygon *out)
{
    long first = 0, last = outline.n - 1;
    *out = outline;
    FSI_NEW(ctx, out->x, 2 * outline.n);
    fsi_copy(2 * outline.n, outline.x, out->x);
    trim_end(*out, lengths[0], 1, &first);
    trim_end(*out, lengths[1], -1, &last);
    out->x += 2 * first;
    out->n = last - first + 1;
    return FSI_OK;
}

fsi_status fsi_retract(fsi_ctx *ctx, fsi_polygon points, double inset, double cell, double *thin)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_edge_tree tree;
    double *shifts;
    FSI_TRY(fsi_edge_tree_new(ctx, points, &tree));
    FSI_NEW(ctx, shifts, 2 * points.n);
    *thin = 0;
    for (long k = 0; k < points.n; k++) {
        if (fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        const double thickness = fsi_thickness_at(&tree, k, shifts + 2 * k),
                     mitre = is_sharp(points, k) ? sqrt(2) : 1;
        fsi_scale(2, fmin(mitre * inset, deepest_inset * thickness), shifts + 2 * k);
        *thin += (thickness < cell) / (double)points.n;
    }
    fsi_axpy(2 * points.n, 1, shifts, points.x);
    fsi_release(ctx, mark);
    return FSI_OK;
}
