/* The gaps between the markers of bodies and whatever is near them: other outlines, and walls. */
#ifndef FSI_IB2D_STRUCTURE_GAPS_H
#define FSI_IB2D_STRUCTURE_GAPS_H

#include "ib2d/fluid/neighbours.h"
#include "ib2d/structure/structure.h"

/* A marker has at most one gap of each kind: to the nearest edge, and to a wall along each axis. */
enum { FSI_TO_EDGE, FSI_TO_WALL_X, FSI_TO_WALL_Y, FSI_GAP_KINDS };

typedef struct {
    long point, body;
    long of_body; /* how many markers that body has here */

    long before, after; /* its neighbours, among the markers */
    double thickness;   /* by which the true outline may reach past the edges next to it */
    bool is_buried;     /* in a body that it is joined to */
} fsi_marker;

typedef struct {
    bool exists;
    long edge[2];     /* the points at the ends of the edge; at a wall, of the marker's own edge */
    long other_body;  /* −1 for a wall */
    double share;     /* of the way along that edge, from 0 to 1 */
    double normal[2]; /* from there towards the marker */
    double distance;  /* negative within a rigid body or a wall */
    double margin;    /* the distance at which the two touch */
    bool is_unsigned; /* to a line or an elastic outline, so a crossing does not show */
} fsi_gap;

typedef struct {
    const fsi_structure *structure;
    const fsi_grid *grid;
    fsi_marker *markers;
    long count;
    double *places; /* of the markers, with the ends of lines at the ends of the true outlines */
    /* Of each body that is rigid and closed: 1 if it runs anticlockwise, and −1 if not. Otherwise
     * 0. */
    double *orientation;
    fsi_neighbours bins;
    fsi_gap (*gaps)[FSI_GAP_KINDS];
} fsi_gap_finder;

fsi_status fsi_gap_finder_new(fsi_ctx *ctx, const fsi_structure *structure, const fsi_grid *grid,
                              fsi_gap_finder *out);
/* Those of a few cells or less, for points at x. The cost is in proportion to the markers. */
void fsi_find_gaps(const fsi_gap_finder *finder, const double *x);
/* How far a motion of the points widens the gap of a marker. */
double fsi_widening(const fsi_marker *marker, const fsi_gap *gap, const double *motion);

#endif
