#include "ib2d/structure/parts/rigid.h"

#include "shared/numerics/bdf.h"

enum { TURN = FSI_TURN_OF_POSE, NEWTON_STEPS = 2 };

static const double smoothing[FSI_POSE] = {
    0.2, 0.2, 0.05}; /* weight of the newest acceleration of a deficit */

static double prescribed_phase(const fsi_rigid *rigid, int k, double time)
{
    return 2 * FSI_PI * rigid->frequency * time + rigid->phase[k];
}

static double prescribed(const fsi_rigid *rigid, int k, double time)
{
    return rigid->rest[k] + rigid->amplitude[k] * sin(prescribed_phase(rigid, k, time)) +
           rigid->drift[k] * time;
}

static void place_of(const double pose[FSI_POSE], const double offset[2], double place[2])
{
    fsi_turn_offset(offset, cos(pose[TURN]), sin(pose[TURN]), place);
    fsi_axpy(2, 1, pose, place);
}

void fsi_rigid_begin(const fsi_rigid *rigid, fsi_rigid_state *state)
{
    double pose[FSI_POSE], centre[2], lacking[2];
    *state = (fsi_rigid_state){0};
    for (int k = 0; k < FSI_POSE; k++) {
        pose[k] = state->pose[k].value =
            rigid->is_free[k] ? rigid->start[k] : prescribed(rigid, k, 0);
        state->pose[k].rate =
            2 * FSI_PI * rigid->frequency * rigid->amplitude[k] * cos(rigid->phase[k]) +
            rigid->drift[k];
    }
    place_of(pose, rigid->excess.centre, centre);
    place_of(pose, rigid->deficit.centre, lacking);
    for (int c = 0; c < 2; c++) {
        state->centre[c].value = centre[c];
        state->fitted[c].value = lacking[c];
    }
    state->fitted[TURN].value = pose[TURN];
}

void fsi_rigid_guess(const fsi_rigid *rigid, const fsi_rigid_state *state, double time,
                     double pose[FSI_POSE])
{
    for (int k = 0; k < FSI_POSE; k++)
        pose[k] = rigid->is_free[k]
                      ? state->pose[k].value + (time - state->time) * state->pose[k].rate
                      : prescribed(rigid, k, time);
}

void fsi_rigid_acceleration(const fsi_rigid *rigid, const fsi_rigid_state *state,
                            double out[FSI_POSE])
{
    for (int k = 0; k < FSI_POSE; k++)
        out[k] = rigid->is_free[k] ? state->pose[k].acceleration
                                   : -pow(2 * FSI_PI * rigid->frequency, 2) * rigid->amplitude[k] *
                                         sin(prescribed_phase(rigid, k, state->time));
}

static double rate_at(const fsi_track *track, fsi_bdf bdf, double value)
{
    return (value - fsi_bdf_base(bdf, track->value, track->earlier)) / bdf.gamma;
}

static double acceleration_at(const fsi_track *track, fsi_bdf bdf, double value)
{
    return (rate_at(track, bdf, value) - fsi_bdf_base(bdf, track->rate, track->earlier_rate)) /
           bdf.gamma;
}

/* A resistance at the end of an arm, which grows with the displacement there by this stiffness. */
static void add_resistance(fsi_frame_equations *system, const double arm[2], const double force[2],
                           double stiffness)
{
    const double lever[2] = {-arm[1], arm[0]};
    for (int c = 0; c < 2; c++) {
        system->gradient[c] += force[c];
        system->gradient[TURN] += lever[c] * force[c];
        system->hessian[c][c] += stiffness;
        system->hessian[c][TURN] = system->hessian[TURN][c] += stiffness * lever[c];
        system->hessian[TURN][TURN] += stiffness * lever[c] * lever[c];
    }
}

static void hold_what_is_not_free(const fsi_rigid *rigid, fsi_frame_equations *system)
{
    for (int k = 0; k < FSI_POSE; k++)
        for (int j = 0; !rigid->is_free[k] && j < FSI_POSE; j++) {
            system->gradient[k] = 0;
            system->hessian[k][j] = system->hessian[j][k] = j == k;
        }
}

void fsi_rigid_linearise(const fsi_rigid *rigid, const fsi_rigid_state *state, double time,
                         fsi_frame_equations *system)
{
    const fsi_bdf bdf = fsi_bdf_of(time - state->time, state->last_step);
    const double *pose = system->pose, per_mass = 1 / (bdf.gamma * bdf.gamma);
    double arm[2], force[2];
    for (int k = 0; k < FSI_POSE; k++) {
        system->gradient[k] = rigid->spring[k] * (pose[k] - rigid->rest[k]) +
                              rigid->damping[k] * rate_at(&state->pose[k], bdf, pose[k]);
        fsi_zero(FSI_POSE, system->hessian[k]);
        system->hessian[k][k] = rigid->spring[k] + rigid->damping[k] / bdf.gamma;
    }
    system->gradient[TURN] +=
        rigid->excess.inertia * acceleration_at(&state->pose[TURN], bdf, pose[TURN]) +
        rigid->deficit.inertia * state->fitted[TURN].acceleration;
    system->hessian[TURN][TURN] += rigid->excess.inertia * per_mass;
    fsi_turn_offset(rigid->excess.centre, cos(pose[TURN]), sin(pose[TURN]), arm);
    for (int c = 0; c < 2; c++)
        force[c] = rigid->excess.mass *
                   (acceleration_at(&state->centre[c], bdf, pose[c] + arm[c]) - rigid->gravity[c]);
    add_resistance(system, arm, force, rigid->excess.mass * per_mass);
    fsi_turn_offset(rigid->deficit.centre, cos(pose[TURN]), sin(pose[TURN]), arm);
    for (int c = 0; c < 2; c++)
        force[c] = rigid->deficit.mass * (state->fitted[c].acceleration - rigid->gravity[c]);
    add_resistance(system, arm, force, 0);
    hold_what_is_not_free(rigid, system);
}

fsi_dashpots fsi_dashpots_of(const fsi_rigid *rigid, const fsi_rigid_state *state,
                             fsi_tied_points points)
{
    const double ratio = points.earlier ? rigid->relaxation / (points.time - state->time) : 0,
                 turn = state->pose[TURN].value;
    return (fsi_dashpots){ratio,
                          points.x,
                          points.earlier ? points.earlier : points.x,
                          {state->pose[0].value, state->pose[1].value},
                          cos(turn),
                          sin(turn)};
}

static void add_ties(const fsi_rigid *rigid, const fsi_dashpots *dashpots,
                     fsi_frame_equations *system)
{
    const double *pose = system->pose, cosine = cos(pose[TURN]), sine = sin(pose[TURN]);
    for (const fsi_tie *tie = rigid->ties; tie < rigid->ties + rigid->n_ties; tie++) {
        double arm[2], point[2], force[2];
        fsi_turn_offset(tie->offset, cosine, sine, arm);
        const double stiffness = fsi_tied_point(dashpots, tie, point);
        for (int c = 0; c < 2; c++)
            force[c] = stiffness * (pose[c] + arm[c] - point[c]);
        add_resistance(system, arm, force, stiffness);
    }
    hold_what_is_not_free(rigid, system);
}

static void take_newton_step(const fsi_rigid *rigid, const fsi_dashpots *dashpots,
                             fsi_frame_equations *system)
{
    add_ties(rigid, dashpots, system);
    fsi_solve_frame(system, system->gradient);
    fsi_axpy(FSI_POSE, -1, system->gradient, system->pose);
}

void fsi_rigid_settle(const fsi_rigid *rigid, const fsi_rigid_state *state, fsi_tied_points points,
                      double pose[FSI_POSE])
{
    const fsi_dashpots dashpots = fsi_dashpots_of(rigid, state, points);
    fsi_frame_equations system;
    fsi_rigid_guess(rigid, state, points.time, system.pose);
    for (int k = 0; fsi_is_free(rigid) && k < NEWTON_STEPS; k++) {
        fsi_rigid_linearise(rigid, state, points.time, &system);
        take_newton_step(rigid, &dashpots, &system);
    }
    fsi_copy(FSI_POSE, system.pose, pose);
}

void fsi_rigid_pull(const fsi_rigid *rigid, const double pose[FSI_POSE],
                    const fsi_dashpots *dashpots, double scale, double *F)
{
    const double cosine = cos(pose[TURN]), sine = sin(pose[TURN]);
    for (const fsi_tie *tie = rigid->ties; tie < rigid->ties + rigid->n_ties; tie++) {
        double arm[2], point[2];
        fsi_turn_offset(tie->offset, cosine, sine, arm);
        const double stiffness = fsi_tied_point(dashpots, tie, point);
        for (int c = 0; c < 2; c++) {
            const double stretch = pose[c] + arm[c] - point[c];
            F[2 * tie->point + c] += scale * stiffness * stretch;
        }
    }
}

static void advance(fsi_track *track, fsi_bdf bdf, double value, double weight)
{
    *track = (fsi_track){value, track->value, rate_at(track, bdf, value), track->rate,
                         track->acceleration +
                             weight * (acceleration_at(track, bdf, value) - track->acceleration)};
}

void fsi_rigid_accept(const fsi_rigid *rigid, double time, const double pose[FSI_POSE],
                      const double *x, fsi_rigid_state *state)
{
    const fsi_bdf bdf = fsi_bdf_of(time - state->time, state->last_step);
    const fsi_dashpots undamped = fsi_dashpots_of(rigid, state, (fsi_tied_points){.x = x});
    fsi_frame_equations fit = {.pose = {pose[0], pose[1], pose[TURN]}};
    double centre[2], lacking[2];
    if (fsi_is_free(rigid) && rigid->deficit.mass < 0)
        take_newton_step(rigid, &undamped, &fit);
    place_of(pose, rigid->excess.centre, centre);
    place_of(fit.pose, rigid->deficit.centre, lacking);
    for (int k = 0; k < FSI_POSE; k++) {
        advance(&state->pose[k], bdf, pose[k], 1);
        advance(&state->fitted[k], bdf, k == TURN ? fit.pose[TURN] : lacking[k], smoothing[k]);
    }
    for (int c = 0; c < 2; c++)
        advance(&state->centre[c], bdf, centre[c], 1);
    state->last_step = time - state->time;
    state->time = time;
}
