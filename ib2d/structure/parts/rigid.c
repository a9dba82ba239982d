#include "ib2d/structure/parts/rigid.h"

enum { TURN = FSI_TURN_OF_POSE };

static void prescribe(const fsi_rigid *rigid, int k, double time, fsi_rigid_motion *motion)
{
    const double omega = 2 * FSI_PI * rigid->frequency, phase = omega * time + rigid->phase[k];
    motion->pose[k] = rigid->rest[k] + rigid->amplitude[k] * sin(phase) + rigid->drift[k] * time;
    motion->rate[k] = omega * rigid->amplitude[k] * cos(phase) + rigid->drift[k];
}

fsi_rigid_motion fsi_rigid_start(const fsi_rigid *rigid)
{
    fsi_rigid_motion motion = {0};
    for (int k = 0; k < FSI_POSE; k++) {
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
    for (int k = 0; k < FSI_POSE; k++) {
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
    for (int k = 0; k < FSI_POSE; k++) {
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

static void give_back(const fsi_rigid *rigid, double gamma, const fsi_rigid_motion *guess,
                      const fsi_rigid_motion *base, fsi_frame_equations *out)
{
    double given_back[FSI_POSE], arm[2];
    for (int k = 0; k < FSI_POSE; k++)
        given_back[k] = (guess->inner_momentum[k] - base->inner_momentum[k]) / gamma;
    fsi_turn_offset(rigid->rim_centre, cos(guess->pose[TURN]), sin(guess->pose[TURN]), arm);
    given_back[TURN] += arm[0] * given_back[1] - arm[1] * given_back[0];
    fsi_axpy(FSI_POSE, -1, given_back, out->gradient);
}

static void hold_what_is_not_free(const fsi_rigid *rigid, fsi_frame_equations *equations)
{
    for (int k = 0; k < FSI_POSE; k++)
        for (int j = 0; !rigid->is_free[k] && j < FSI_POSE; j++) {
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
    double s[2], acceleration[FSI_POSE];
    fsi_turn_offset(rigid->first_moment, cos(turn), sin(turn), s);
    const double mass[FSI_POSE][FSI_POSE] = {
        {rigid->mass, 0, -s[1]}, {0, rigid->mass, s[0]}, {-s[1], s[0], rigid->inertia}};
    for (int k = 0; k < FSI_POSE; k++)
        acceleration[k] = (guess->rate[k] - base->rate[k]) / gamma;
    for (int k = 0; k < FSI_POSE; k++) {
        out->pose[k] = guess->pose[k];
        out->gradient[k] = fsi_dot(FSI_POSE, mass[k], acceleration) +
                           rigid->spring[k] * (guess->pose[k] - rigid->rest[k]) +
                           rigid->damping[k] * guess->rate[k];
        for (int j = 0; j < FSI_POSE; j++)
            out->hessian[k][j] = mass[k][j] / (gamma * gamma);
        out->hessian[k][k] += rigid->spring[k] + rigid->damping[k] / gamma;
    }
    fsi_axpy(2, -spin * spin, s, out->gradient);
    add_weight(rigid, turn, out);
    give_back(rigid, gamma, guess, base, out);
    out->moves_both_ways = rigid->is_free[0] && rigid->is_free[1];
    hold_what_is_not_free(rigid, out);
}
