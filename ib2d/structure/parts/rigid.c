#include "ib2d/structure/parts/rigid.h"

enum { TURN = FSI_POSE_ANGLE };

static void prescribe(const fsi_rigid *rigid, int k, double time, fsi_rigid_motion *motion)
{
    const double omega = 2 * FSI_PI * rigid->frequency, phase = omega * time + rigid->phase[k];
    motion->pose[k] = rigid->rest[k] + rigid->amplitude[k] * sin(phase) + rigid->drift[k] * time;
    motion->rate[k] = omega * rigid->amplitude[k] * cos(phase) + rigid->drift[k];
}

fsi_rigid_motion fsi_rigid_start(const fsi_rigid *rigid)
{
    fsi_rigid_motion motion = {0};
    for (int k = 0; k < FSI_POSE_SIZE; k++) {
        motion.pose[k] = rigid->start[k];
        if (!rigid->is_free[k])
            prescribe(rigid, k, 0, &motion);
    }
    return motion;
}

fsi_rigid_motion fsi_rigid_base(fsi_bdf bdf, const fsi_rigid_motion *last,
                                const fsi_rigid_motion *earlier)
{
    fsi_rigid_motion base = {0};
    for (int k = 0; k < FSI_POSE_SIZE; k++) {
        base.pose[k] = fsi_bdf_base(bdf, last->pose[k], earlier->pose[k]);
        base.inner_momentum[k] =
            fsi_bdf_base(bdf, last->inner_momentum[k], earlier->inner_momentum[k]);
        base.rate[k] = fsi_bdf_base(bdf, last->rate[k], earlier->rate[k]);
    }
    return base;
}

fsi_rigid_motion fsi_rigid_guess(const fsi_rigid *rigid, fsi_bdf bdf, double time,
                                 const fsi_rigid_motion *last, const fsi_rigid_motion *earlier)
{
    fsi_rigid_motion guess = {0};
    for (int k = 0; k < FSI_POSE_SIZE; k++) {
        guess.rate[k] = fsi_bdf_guess(bdf, last->rate[k], earlier->rate[k]);
        guess.pose[k] =
            fsi_bdf_base(bdf, last->pose[k], earlier->pose[k]) + bdf.gamma * guess.rate[k];
        if (!rigid->is_free[k])
            prescribe(rigid, k, time, &guess);
    }
    return guess;
}

static void add_weight(const fsi_rigid *rigid, double turn, fsi_frame_equations *out)
{
    double moment[2];
    fsi_turn_offset(rigid->excess_moment, cos(turn), sin(turn), moment);
    fsi_axpy(2, -rigid->excess_mass, rigid->gravity, out->gradient);
    out->gradient[TURN] -= moment[0] * rigid->gravity[1] - moment[1] * rigid->gravity[0];
}

static void add_inner_fluid_reaction(const fsi_rigid *rigid, double gamma,
                                     const fsi_rigid_motion *guess, const fsi_rigid_motion *base,
                                     fsi_frame_equations *out)
{
    double reaction[FSI_POSE_SIZE], arm[2];
    for (int k = 0; k < FSI_POSE_SIZE; k++)
        reaction[k] = (guess->inner_momentum[k] - base->inner_momentum[k]) / gamma;
    fsi_turn_offset(rigid->rim_centre, cos(guess->pose[TURN]), sin(guess->pose[TURN]), arm);
    reaction[TURN] += arm[0] * reaction[1] - arm[1] * reaction[0];
    fsi_axpy(FSI_POSE_SIZE, -1, reaction, out->gradient);
}

static void hold_what_is_not_free(const fsi_rigid *rigid, fsi_frame_equations *equations)
{
    for (int k = 0; k < FSI_POSE_SIZE; k++)
        for (int j = 0; !rigid->is_free[k] && j < FSI_POSE_SIZE; j++) {
            equations->gradient[k] = 0;
            equations->hessian[k][j] = equations->hessian[j][k] = j == k;
        }
}

/* With a the pivot's acceleration and s the first moment, the force and the torque that the motion
 * needs are m a + ω' s⊥ − ω² s, and J ω' + s⊥ · a. */
void fsi_rigid_linearise(const fsi_rigid *rigid, double gamma, const fsi_rigid_motion *guess,
                         const fsi_rigid_motion *base, fsi_frame_equations *out)
{
    const double turn = guess->pose[TURN], spin = guess->rate[TURN];
    double s[2], acceleration[FSI_POSE_SIZE];
    fsi_turn_offset(rigid->first_moment, cos(turn), sin(turn), s);
    const double mass[FSI_POSE_SIZE][FSI_POSE_SIZE] = {
        {rigid->mass, 0, -s[1]}, {0, rigid->mass, s[0]}, {-s[1], s[0], rigid->inertia}};
    for (int k = 0; k < FSI_POSE_SIZE; k++)
        acceleration[k] = (guess->rate[k] - base->rate[k]) / gamma;
    for (int k = 0; k < FSI_POSE_SIZE; k++) {
        out->pose[k] = guess->pose[k];
        out->gradient[k] = fsi_dot(FSI_POSE_SIZE, mass[k], acceleration) +
                           rigid->spring[k] * (guess->pose[k] - rigid->rest[k]) +
                           rigid->damping[k] * guess->rate[k];
        for (int j = 0; j < FSI_POSE_SIZE; j++)
            out->hessian[k][j] = mass[k][j] / (gamma * gamma);
        out->hessian[k][k] += rigid->spring[k] + rigid->damping[k] / gamma;
    }
    fsi_axpy(2, -spin * spin, s, out->gradient);
    add_weight(rigid, turn, out);
    add_inner_fluid_reaction(rigid, gamma, guess, base, out);
    out->moves_both_ways = rigid->is_free[0] && rigid->is_free[1];
    hold_what_is_not_free(rigid, out);
}
