/* How the markers of a body move relative to the interpolated flow: V = I u + D f, where f is the
 * force that each exerts on the fluid. D is symmetric, and not negative.
 *
 * Along the outline, a force F per length puts a kink in the velocity, and the kernel averages
 * across that kink. So the outline itself moves faster than I u by c h F/μ, where c is the scheme's
 * slip length. Allowing for that removes the first-order error of the method.
 *
 * Where a boundary layer is thinner than a cell, the normal velocity has a kink too, and a closed
 * rigid outline would seem larger by c h. So its normal forces act, and its normal velocities are
 * read, at inner points that lie c h below the markers. Where the layer is resolved, that changes
 * nothing to first order.
 *
 * For the same reason a line would seem longer at a free edge. A rigid line's markers stop short of
 * it. The last point of an elastic line is given so much mobility that it exerts no force.
 *
 * Across the outline, some patterns of force move no fluid, and would be left undetermined: a
 * sawtooth on close markers, a force on a wall, a uniform pressure within a rigid body. A slight
 * mobility for just those patterns keeps them small. */
#ifndef FSI_IB2D_STRUCTURE_SLIP_H
#define FSI_IB2D_STRUCTURE_SLIP_H

#include "ib2d/structure/structure.h"

typedef struct {
    double tangent[2];
    double along, across; /* its velocity for a unit force on itself, in the two directions */
    long next;            /* along the outline; itself at an end */
    double to_next;       /* its normal velocity for a unit normal force on that one */
    long inner;           /* its inner point, or 0 */
    long first_marker;    /* of its body */
    double to_all;        /* its normal velocity for a unit normal force on any of those */
} fsi_marker_slip;

typedef struct {
    const fsi_structure *structure;
    fsi_marker_slip *of_point; /* zero for a point that is no marker */
} fsi_slip;

fsi_status fsi_slip_new(fsi_ctx *ctx, const fsi_structure *structure, fsi_slip *out);
/* For points at x. The slight mobilities are shares of what a force moves the fluid within this
 * time, which is of the order of a step. */
void fsi_set_slip(const fsi_slip *slip, const fsi_fluid *fluid, const double *x, double time);
/* velocity += scale D force */
void fsi_add_slip(const fsi_slip *slip, const double *force, double scale, double *velocity);
/* Before spreading: hand the normal forces of markers to their inner points. After interpolation:
 * give the markers the normal velocities of those. */
void fsi_move_forces_inwards(const fsi_slip *slip, double *force);
void fsi_read_velocities_inside(const fsi_slip *slip, double *velocity);
/* As fsi_add_slip, for the velocity of point b, and a force on point a alone. */
void fsi_add_slip_between(const fsi_slip *slip, long a, long b, const double force[2], double scale,
                          double velocity[2]);

#endif
