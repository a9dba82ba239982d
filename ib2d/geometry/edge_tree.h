/* Nested boxes round the edges of an outline, so that a question about one place costs about the
 * logarithm of their number. */
#ifndef FSI_IB2D_GEOMETRY_EDGE_TREE_H
#define FSI_IB2D_GEOMETRY_EDGE_TREE_H

#include "ib2d/geometry/polygon.h"

typedef struct {
    double span[2][2]; /* as from fsi_bounds_of */
} fsi_box;

typedef struct {
    fsi_polygon outline; /* which must not move while the tree is used */
    fsi_box *boxes;      /* the first holds all; boxes 2k + 1 and 2k + 2 are the halves of box k */
} fsi_edge_tree;

fsi_status fsi_edge_tree_new(fsi_ctx *ctx, fsi_polygon outline, fsi_edge_tree *out);
bool fsi_tree_encloses(const fsi_edge_tree *tree, const double point[2]);
/* The distance to the outline, or `most` if that is less. */
double fsi_tree_distance(const fsi_edge_tree *tree, const double point[2], double most);
/* A corner of `other` whose edge crosses the outline, or −1. It may be that outline itself. */
long fsi_first_crossing(const fsi_edge_tree *tree, fsi_polygon other);
/* How far it is from corner k of an anticlockwise outline, straight inwards, to the other side. */
double fsi_thickness_at(const fsi_edge_tree *tree, long k, double inward[2]);

#endif
