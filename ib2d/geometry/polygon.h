/* Outlines as chains of straight edges, open or closed. */
#ifndef FSI_IB2D_GEOMETRY_POLYGON_H
#define FSI_IB2D_GEOMETRY_POLYGON_H

#include "shared/numerics/matrix.h"

#include <math.h>

typedef struct {
    double *x; /* corners, interleaved */
    long n;
    bool is_closed;
} fsi_polygon;

/* Of a region or a curve of density 1. */
typedef struct {
    double mass, centre[2], inertia; /* the last is about the centre */
} fsi_lump;

static inline double *fsi_corner(fsi_polygon p, long k)
{
    return p.x + 2 * ((k + p.n) % p.n);
}

static inline long fsi_edges(fsi_polygon p)
{
    return p.n - !p.is_closed;
}

static inline double fsi_distance(const double *a, const double *b)
{
    return hypot(b[0] - a[0], b[1] - a[1]);
}

/* Twice the area of a triangle; positive if it runs anticlockwise. */
static inline double fsi_cross(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Whether a ray along x from the point crosses the edge from a to b. */
static inline bool fsi_passes_on_the_right(const double *a, const double *b, const double point[2])
{
    return (a[1] > point[1]) != (b[1] > point[1]) && (fsi_cross(a, b, point) > 0) == (b[1] > a[1]);
}

/* Its mass is negative if it runs clockwise. */
fsi_lump fsi_region_of(fsi_polygon p);
fsi_lump fsi_curve_of(fsi_polygon p);
/* Add a lump of this density to a sum. All densities of one sum have the same sign. */
void fsi_add_lump(fsi_lump *sum, fsi_lump part, double density);
/* bounds[axis] = the least and the greatest coordinate. */
void fsi_bounds_of(fsi_polygon p, double bounds[2][2]);
bool fsi_encloses(fsi_polygon p, const double point[2]);
double fsi_distance_to_edge(const double *a, const double *b, const double point[2]);
double fsi_distance_to(fsi_polygon p, const double point[2]);
long fsi_nearest_corner(fsi_polygon p, const double point[2]);
/* At corner k of a closed outline; it points inwards if that runs anticlockwise. */
void fsi_left_normal(fsi_polygon p, long k, double normal[2]);
/* The direction of a curve at a point, from its neighbours. One of them may be the point itself. At
 * a cusp, such as a foil's trailing edge, it is the direction in which the cusp points. */
void fsi_tangent(const double *before, const double *here, const double *after, double tangent[2]);
/* Corner k + step, or corner k itself where an open outline ends. */
long fsi_neighbour(fsi_polygon p, long k, long step);
/* Turn the points anticlockwise about one place, and move that to another. */
void fsi_move_rigidly(fsi_polygon p, const double about[2], double radians, const double to[2]);

#endif
