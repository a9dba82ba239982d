/* The velocity at one point that answers an impulse at another, M = I Solve S/ρ, as a table of
 * their distance alone. It is tapered to zero at a reach, which makes it sparse and keeps it
 * definite. */
#ifndef FSI_IB2D_FLUID_MOBILITY_H
#define FSI_IB2D_FLUID_MOBILITY_H

#include "ib2d/fluid/solver.h"

enum {
    FSI_MOBILITY_REACH = 12 /* cells */,
    FSI_MOBILITY_FINENESS = 4,
    FSI_MOBILITY_SIDE = FSI_MOBILITY_REACH * FSI_MOBILITY_FINENESS + 2
};

typedef struct {
    double cell[2], reach[2];                              /* along x and y; the latter in cells */
    double own;                                            /* of a point on itself */
    double table[FSI_MOBILITY_SIDE][FSI_MOBILITY_SIDE][3]; /* y, x; then xx, yy and xy */
} fsi_mobility;

void fsi_tabulate_mobility(const fsi_fluid *fluid, double gamma, fsi_mobility *out);
/* xx, yy and xy, for points that are d apart. False beyond the reach. */
bool fsi_mobility_at(const fsi_mobility *mobility, const double d[2], double m[3]);

#endif
