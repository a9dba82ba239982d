/* A rigid frame, to which points are tied by stiff, damped springs.
 *
 * Its pose is the place of its pivot and its turn since t = 0. It carries only the mass in excess
 * of the fluid that its bodies displace, which may be none, so its motion is solved for implicitly.
 * A deficit of mass would be unstable on a spring. It acts as a force instead, from the smoothed
 * acceleration of the points. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_RIGID_H
#define FSI_IB2D_STRUCTURE_PARTS_RIGID_H

#include "ib2d/geometry/polygon.h"
#include "ib2d/structure/constraint.h"

/* A tie's dashpot is its stiffness times this share of 1/ω, for the stiffest wave on an outline.
 * That lowers an explicit step's limit as this much more of the stiffness would. */
#define FSI_TIE_DAMPING 0.6
#define FSI_DAMPED_TIE_EXTRA 0.8

typedef struct {
    long point;
    double stiffness; /* force per displacement */
    double damped;    /* the part of it that has a dashpot */
    double offset[2]; /* of its anchor from the pivot, before turning */
} fsi_tie;

/* What does not change in time. Each array has x, y and the turn, in radians. */
typedef struct {
    fsi_tie *ties;
    long n_ties;
    double rest[FSI_POSE], start[FSI_POSE];
    bool is_free[FSI_POSE];
    /* Otherwise rest + amplitude sin(2π f t + phase) + drift t. */
    double amplitude[FSI_POSE], phase[FSI_POSE], drift[FSI_POSE], frequency;
    double spring[FSI_POSE], damping[FSI_POSE];
    double natural_frequency; /* the highest, for the choice of a step */
    fsi_lump excess, deficit; /* with centres as offsets; the latter's mass is not positive */
    double gravity[2];
    double relaxation; /* a tie's dashpot over its damped stiffness */
} fsi_rigid;

typedef struct {
    double value, earlier, rate, earlier_rate, acceleration;
} fsi_track;

/* All doubles, so that it is a row of a table. */
typedef struct {
    double time, last_step;
    fsi_track pose[FSI_POSE], centre[2];
    fsi_track
        fitted[FSI_POSE]; /* the centre of the deficit, and the turn, as the points have them */
} fsi_rigid_state;

/* The points in a step, and as they were at the frame's last time. */
typedef struct {
    const double *x, *earlier;
    double time;
} fsi_tied_points;

/* With its dashpot, a tie acts as a stiffer spring on a point that is a little displaced. */
typedef struct {
    double ratio; /* the relaxation time over the step */
    const double *x, *earlier;
    double pivot[2], cosine, sine; /* of the last pose */
} fsi_dashpots;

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

/* Returns the stiffness of that spring. */
static inline double fsi_tied_point(const fsi_dashpots *d, const fsi_tie *tie, double out[2])
{
    const double added = d->ratio * tie->damped, share = added / (tie->stiffness + added);
    fsi_turn_offset(tie->offset, d->cosine, d->sine, out);
    for (int c = 0; c < 2; c++)
        out[c] = d->x[2 * tie->point + c] -
                 share * (d->earlier[2 * tie->point + c] - d->pivot[c] - out[c]);
    return tie->stiffness + added;
}

/* Without earlier points they do nothing. */
fsi_dashpots fsi_dashpots_of(const fsi_rigid *rigid, const fsi_rigid_state *state,
                             fsi_tied_points points);
void fsi_rigid_begin(const fsi_rigid *rigid, fsi_rigid_state *state);
/* The pose at a later time, exact where it is prescribed. */
void fsi_rigid_guess(const fsi_rigid *rigid, const fsi_rigid_state *state, double time,
                     double pose[FSI_POSE]);
/* Of the pose, at the last step. */
void fsi_rigid_acceleration(const fsi_rigid *rigid, const fsi_rigid_state *state,
                            double out[FSI_POSE]);
/* Fill in the system about its pose. */
void fsi_rigid_linearise(const fsi_rigid *rigid, const fsi_rigid_state *state, double time,
                         fsi_frame_equations *system);
/* The pose at which all forces balance. */
void fsi_rigid_settle(const fsi_rigid *rigid, const fsi_rigid_state *state, fsi_tied_points points,
                      double pose[FSI_POSE]);
/* F += scale · the pull of each tie on its point. */
void fsi_rigid_pull(const fsi_rigid *rigid, const double pose[FSI_POSE],
                    const fsi_dashpots *dashpots, double scale, double *F);
void fsi_rigid_accept(const fsi_rigid *rigid, double time, const double pose[FSI_POSE],
                      const double *x, fsi_rigid_state *state);

#endif
