#include "ib2d/geometry/edge_tree.h"

enum { EDGES_IN_A_LEAF = 8 };

/* A box, with the edges from `first` up to `end`. */
typedef struct {
    long box, first, end;
} branch;

/* A search for the edge of least cost. */
typedef struct query query;
struct query {
    double (*least_cost_in)(const query *q, const fsi_box *box); /* a lower bound */
    double (*cost_of)(query *q, fsi_polygon outline, long edge);
    const double *from, *to; /* a point, or two */
    long own;                /* the corner or edge of the outline that these are, or −1 */
    double best;
    bool is_inside;
};

static branch root_of(const fsi_edge_tree *tree)
{
    return (branch){0, 0, fsi_edges(tree->outline)};
}

static bool is_leaf(branch b)
{
    return b.end - b.first <= EDGES_IN_A_LEAF;
}

static branch half_of(branch b, int half)
{
    const long middle = (b.first + b.end) / 2;
    return (branch){2 * b.box + 1 + half, half ? middle : b.first, half ? b.end : middle};
}

static void include(fsi_box *box, int axis, double x)
{
    box->span[axis][0] = fmin(box->span[axis][0], x);
    box->span[axis][1] = fmax(box->span[axis][1], x);
}

static const fsi_box *fill(const fsi_edge_tree *tree, branch b)
{
    fsi_box *box = &tree->boxes[b.box];
    *box = (fsi_box){{{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (long k = b.first; is_leaf(b) && k <= b.end; k++)
        for (int axis = 0; axis < 2; axis++)
            include(box, axis, fsi_corner(tree->outline, k)[axis]);
    for (int half = 0; !is_leaf(b) && half < 2; half++) {
        const fsi_box *part = fill(tree, half_of(b, half));
        for (int axis = 0; axis < 2; axis++) {
            include(box, axis, part->span[axis][0]);
            include(box, axis, part->span[axis][1]);
        }
    }
    return box;
}

fsi_status fsi_edge_tree_new(fsi_ctx *ctx, fsi_polygon outline, fsi_edge_tree *out)
{
    long leaves = 1;
    while (leaves * EDGES_IN_A_LEAF < fsi_edges(outline))
        leaves *= 2;
    out->outline = outline;
    FSI_NEW(ctx, out->boxes, 2 * leaves);
    fill(out, root_of(out));
    return FSI_OK;
}

/* The more promising half comes first, and may rule out the other. */
static void search(const fsi_edge_tree *tree, branch b, query *q)
{
    if (is_leaf(b)) {
        for (long k = b.first; k < b.end; k++)
            q->best = fmin(q->best, q->cost_of(q, tree->outline, k));
        return;
    }
    const double bounds[2] = {q->least_cost_in(q, &tree->boxes[half_of(b, 0).box]),
                              q->least_cost_in(q, &tree->boxes[half_of(b, 1).box])};
    const int first = bounds[1] < bounds[0];
    if (bounds[first] < q->best)
        search(tree, half_of(b, first), q);
    if (bounds[!first] < q->best)
        search(tree, half_of(b, !first), q);
}

static query answer(const fsi_edge_tree *tree, query q)
{
    if (q.least_cost_in(&q, tree->boxes) < q.best)
        search(tree, root_of(tree), &q);
    return q;
}

static double is_to_the_right(const query *q, const fsi_box *box)
{
    return box->span[1][0] <= q->from[1] && q->from[1] <= box->span[1][1] &&
                   q->from[0] <= box->span[0][1]
               ? 0
               : INFINITY;
}

/* No edge ends this search, since each must be counted. */
static double count_passage(query *q, fsi_polygon p, long k)
{
    q->is_inside ^= fsi_passes_on_the_right(fsi_corner(p, k), fsi_corner(p, k + 1), q->from);
    return INFINITY;
}

bool fsi_tree_encloses(const fsi_edge_tree *tree, const double point[2])
{
    return tree->outline.is_closed &&
           answer(tree, (query){is_to_the_right, count_passage, .from = point, .best = INFINITY})
               .is_inside;
}

static double distance_to_box(const query *q, const fsi_box *box)
{
    double squares = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double below = box->span[axis][0] - q->from[axis],
                     above = q->from[axis] - box->span[axis][1];
        const double gap = below > 0 ? below : above > 0 ? above : 0;
        squares += gap * gap;
    }
    return sqrt(squares);
}

static double distance_to_edge(query *q, fsi_polygon p, long k)
{
    return fsi_distance_to_edge(fsi_corner(p, k), fsi_corner(p, k + 1), q->from);
}

double fsi_tree_distance(const fsi_edge_tree *tree, const double point[2], double most)
{
    const query q = {distance_to_box, distance_to_edge, .from = point,
                     .best = fmin(most, fsi_distance(tree->outline.x, point))};
    return answer(tree, q).best;
}

/* 0 if the whole line through the two points meets the box. */
static double line_meets_box(const query *q, const fsi_box *box)
{
    int on_the_left = 0;
    for (int k = 0; k < 4; k++)
        on_the_left +=
            fsi_cross(q->from, q->to, (double[]){box->span[0][k % 2], box->span[1][k / 2]}) > 0;
    return on_the_left % 4 != 0 ? 0 : INFINITY;
}

static double edge_meets_box(const query *q, const fsi_box *box)
{
    for (int axis = 0; axis < 2; axis++)
        if (fmax(q->from[axis], q->to[axis]) < box->span[axis][0] ||
            fmin(q->from[axis], q->to[axis]) > box->span[axis][1])
            return INFINITY;
    return line_meets_box(q, box);
}

/* A corner that lies on the other edge counts as to its right, so that a crossing there is found
 * once. */
static bool edges_cross(const double *a, const double *b, const double *c, const double *d)
{
    for (int axis = 0; axis < 2; axis++)
        if (fmax(a[axis], b[axis]) < fmin(c[axis], d[axis]) ||
            fmin(a[axis], b[axis]) > fmax(c[axis], d[axis]))
            return false;
    return (fsi_cross(a, b, c) > 0) != (fsi_cross(a, b, d) > 0) &&
           (fsi_cross(c, d, a) > 0) != (fsi_cross(c, d, b) > 0);
}

/* 0 for a crossing. Neighbours on one outline only meet. */
static double edge_meets_edge(query *q, fsi_polygon p, long k)
{
    const bool is_neighbour = q->own >= 0 && (k == q->own || k == fsi_neighbour(p, q->own, 1) ||
                                              k == fsi_neighbour(p, q->own, -1));
    return !is_neighbour && edges_cross(q->from, q->to, fsi_corner(p, k), fsi_corner(p, k + 1))
               ? 0
               : INFINITY;
}

long fsi_first_crossing(const fsi_edge_tree *tree, fsi_polygon other)
{
    for (long k = 0; k < fsi_edges(other); k++) {
        const query q = {edge_meets_box,
                         edge_meets_edge,
                         fsi_corner(other, k),
                         fsi_corner(other, k + 1),
                         .own = other.x == tree->outline.x ? k : -1,
                         .best = INFINITY};
        if (answer(tree, q).best == 0)
            return k;
    }
    return -1;
}

/* Along the ray from a corner through a point at unit distance. */
static double reach_to_edge(query *q, fsi_polygon p, long k)
{
    if (k == q->own || k == fsi_neighbour(p, q->own, -1))
        return INFINITY;
    const double *a = fsi_corner(p, k), *b = fsi_corner(p, k + 1),
                 left = fsi_cross(q->from, q->to, a), right = fsi_cross(q->from, q->to, b);
    const double reach = (left > 0) != (right > 0) ? fsi_cross(q->from, a, b) / (right - left) : -1;
    return reach >= 0 ? reach : INFINITY;
}

double fsi_thickness_at(const fsi_edge_tree *tree, long k, double inward[2])
{
    const double *here = fsi_corner(tree->outline, k);
    fsi_left_normal(tree->outline, k, inward);
    const double ahead[2] = {here[0] + inward[0], here[1] + inward[1]},
                 least = answer(tree, (query){line_meets_box, reach_to_edge, here, ahead, .own = k,
                                              .best = INFINITY})
                             .best;
    return isfinite(least) ? least : 0;
}
