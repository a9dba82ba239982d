/* The velocity at one point that answers an impulse at another, M = I Solve S/ρ, as a table of
 * their distance alone. It stands for the true operator in a preconditioner, and is positive
 * definite. */
#ifndef FSI_IB2D_FLUID_MOBILITY_H
#define FSI_IB2D_FLUID_MOBILITY_H

#include "ib2d/fluid/solver.h"

typedef struct {
    long reach;      /* in cells */
    long fineness;   /* entries to a cell */
    long box;        /* the cells along a side of the box whose waves are summed */
    bool is_tapered; /* to zero at the reach, which makes the matrix of many points sparse */
} fsi_mobility_shape;

typedef struct {
    fsi_mobility_shape shape;
    double cell[2], reach[2]; /* along x and y; the latter in cells */
    double own;               /* of a point on itself */
    fsi_mat table[3];         /* xx, yy and xy; a row for each y */
    fsi_mat cosines, sines;   /* of each wave at each distance */
    fsi_mat symbol, summed_along_x;
} fsi_mobility;

fsi_status fsi_mobility_new(fsi_ctx *ctx, const fsi_grid *grid, fsi_mobility_shape shape,
                            fsi_mobility *out);
/* For a fluid whose viscosity is implicit over this time. */
void fsi_tabulate_mobility(const fsi_fluid *fluid, double gamma, fsi_mobility *mobility);
/* xx, yy and xy, for points that are d apart. False beyond the reach. */
bool fsi_mobility_at(const fsi_mobility *mobility, const double d[2], double m[3]);

#endif
