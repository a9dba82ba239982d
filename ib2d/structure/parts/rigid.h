/* The motion of a rigid frame. Its pose is the place of its pivot and its turn since t = 0.
 *
 * The fluid inside a closed outline moves on with its centroid, or very nearly. So the frame
 * carries only the mass in excess of that fluid's, which may be none or negative. That fluid need
 * not turn with the outline, so the frame carries the body's whole moment of inertia. Whatever
 * other momentum the inner fluid takes up is given back to the frame.
 *
 * A negative mass would be unstable on the springs of `penalty`. There the frame carries the whole
 * mass too. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_RIGID_H
#define FSI_IB2D_STRUCTURE_PARTS_RIGID_H

#include "ib2d/structure/constraint.h"

/* What does not change in time. Each array has x, y and the turn. */
typedef struct {
    double rest[FSI_POSE_SIZE], start[FSI_POSE_SIZE];
    bool is_free[FSI_POSE_SIZE];
    /* What is not free moves as rest + amplitude sin(2π f t + phase) + drift t. */
    double amplitude[FSI_POSE_SIZE], phase[FSI_POSE_SIZE], drift[FSI_POSE_SIZE], frequency;
    double spring[FSI_POSE_SIZE], damping[FSI_POSE_SIZE];
    double natural_frequency; /* the highest, for the choice of a step */
    double mass;
    double first_moment[2]; /* of that mass about the pivot, before turning */
    double inertia;         /* about the pivot */
    /* Of the inner fluid that is not in a core; the centre is an offset. */
    double rim_mass, rim_centre[2];
    /* Those of the mass over that of the fluid displaced, on which gravity acts. */
    double excess_mass, excess_moment[2];
    double gravity[2];
} fsi_rigid;

/* A pose with its rate of change. */
typedef struct {
    double pose[FSI_POSE_SIZE], rate[FSI_POSE_SIZE];
    /* Of the inner fluid, less what the mass allows for; the angular one is about `rim_centre`. */
    double inner_momentum[FSI_POSE_SIZE];
} fsi_rigid_motion;

static inline void fsi_turn_offset(const double offset[2], double cosine, double sine,
                                   double arm[2])
{
    arm[0] = cosine * offset[0] - sine * offset[1];
    arm[1] = sine * offset[0] + cosine * offset[1];
}

static inline bool fsi_is_free(const fsi_rigid *rigid)
{
    return rigid->is_free[0] || rigid->is_free[1] || rigid->is_free[2];
}

fsi_rigid_motion fsi_rigid_start(const fsi_rigid *rigid);
/* The base of the backward difference, from the last two motions. */
fsi_rigid_motion fsi_rigid_base(fsi_bdf bdf, const fsi_rigid_motion *last,
                                const fsi_rigid_motion *earlier);
/* The motion at the end of a step, which is exact where it is prescribed. */
fsi_rigid_motion fsi_rigid_guess(const fsi_rigid *rigid, fsi_bdf bdf, double time,
                                 const fsi_rigid_motion *last, const fsi_rigid_motion *earlier);
/* Its inertia, weight, springs and dampers, about that guess. */
void fsi_rigid_linearise(const fsi_rigid *rigid, double gamma, const fsi_rigid_motion *guess,
                         const fsi_rigid_motion *base, fsi_frame_equations *out);

#endif
