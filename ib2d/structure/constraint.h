/* The linear form in which a part of a structure offers its force to a solver.
 *
 * A row is a strain c that depends on a few points, and perhaps on the pose of a rigid frame. Its
 * multiplier λ is the tension that goes with that strain. It gives the points the force −λ ∇c, and
 * obeys c = compliance · λ. A row of compliance 0 is an exact constraint. Forces are true ones, per
 * unit depth, and not the densities of IB2d's files. */
#ifndef FSI_IB2D_STRUCTURE_CONSTRAINT_H
#define FSI_IB2D_STRUCTURE_CONSTRAINT_H

#include "ib2d/structure/step_points.h"
#include "shared/numerics/bdf.h"

enum { FSI_ROW_POINTS = 3 };
enum { FSI_POSE_ANGLE = 2, FSI_POSE_SIZE }; /* a pose is x, y and a turn in radians */
enum { FSI_NO_FRAME = -1 };

typedef struct {
    int n_points;
    long point[FSI_ROW_POINTS];
    double slope[FSI_ROW_POINTS][2]; /* ∂c/∂x of each */
    long frame;                      /* counted among those of its part; or FSI_NO_FRAME */
    double lever[FSI_POSE_SIZE];     /* ∂c/∂pose */
    double strain;                   /* c, where it was linearised */
    double compliance;
    /* The row is about velocities: its strain is `strain` plus γ times the rate at which c changes.
     */
    bool is_on_velocity;
    double inverse_mass; /* of a particle at its other end that belongs to it alone; or 0 */
    /* IB2d's beams push their two end points the other way. Such a row serves only the estimate of
     * the highest frequency. */
    bool reverses_ends;
    /* A row that comes and goes, such as a contact, brings its own guess of the multiplier. */
    bool is_transient;
    double guess;
} fsi_constraint_row;

/* All that acts on a frame in one step but for the rows, as a quadratic potential of its pose. A
 * direction that is not free has the row of the identity. */
typedef struct {
    double pose[FSI_POSE_SIZE]; /* about which it is taken */
    double gradient[FSI_POSE_SIZE], hessian[FSI_POSE_SIZE][FSI_POSE_SIZE];
    bool moves_both_ways; /* it is free along both x and y */
} fsi_frame_equations;

/* What a part is linearised about. */
typedef struct {
    const fsi_step_points *now;
    const double *x; /* the points */
    /* The backward difference of the step; NULL if the rows are to show what limits an explicit
     * one. */
    const fsi_bdf *bdf;
    /* Those of the last step, from the part's first row on; NULL if there are none. */
    const double *multipliers;
} fsi_linearisation;

/* What was solved for, from the part's first row and first frame on. */
typedef struct {
    fsi_bdf bdf;
    const fsi_constraint_row *rows;
    const double *multipliers;
    const double *pose_changes; /* three for each frame, from the pose of its equations */
    const double *velocity;     /* of all the points, at the end of the step */
} fsi_solved_rows;

#endif
