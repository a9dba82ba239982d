#include "ib2d/steppers/step_size.h"

static const double stable_omega_dt = 1.95; /* of 2, since ω is estimated from below */
static const double stable_leftover_omega_dt =
    0.8; /* for explicit elements within the implicit step */

/* Backward differences have the larger error, and each new length costs them a new factor. */
typedef struct {
    double bend;   /* Δt² times a point's acceleration, in cells */
    double change; /* of the flow in a step, for the step to grow; twice that shortens it */
    double growth; /* the largest factor at once */
} tolerances;

static const tolerances of_explicit = {0.12, 0.3, 2}, of_bare_flow = {0.12, 0.08, 2},
                        of_implicit = {0.01, 0.05, 3};
static const double intolerable_bend = 0.4; /* at which a step is taken back */
static const double margin = 0.97, worth_growing = 1.12, worth_growing_at_last = 1.03,
                    first_share = 0.25;
static const double forgetting = 0.9,
                    recovery = 1.001; /* in a step: of the acceleration, and of a ceiling */
static const double flipping = 0.9, least_sawtooth = 1e-5 /* cells */, sawtooth_cut = 0.92;
static const double worth_switching = 1.2, most_ringing_cut = 10;
enum {
    STEPS_BEFORE_GROWTH = 4,
    STEPS_AFTER_CUT = 16,
    STEPS_BEFORE_SWITCH = 16,
    STEPS_OF_START = 20,
    QUIET_STEPS = 64,
    MOST_SAWTEETH = 8
};

/* The longest that is at most `step` and divides the span. */
static double fitted(double step, double span)
{
    return span / fmax(1, ceil(span / step * (1 - 1e-9)));
}

/* Without elastic elements, only the flow's change shows the error. */
static const tolerances *tolerances_of(const fsi_pace *pace, bool is_implicit)
{
    return is_implicit ? &of_implicit : pace->omega > 0 ? &of_explicit : &of_bare_flow;
}

static double limit_of(const fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim,
                       bool is_implicit)
{
    const double omega_dt = !is_implicit                     ? stable_omega_dt
                            : rules->stepper == FSI_IMPLICIT ? stable_leftover_omega_dt
                                                             : INFINITY;
    return fmin(fmin(fsi_longest_step(sim, &rules->fixed, pace->flow.crossing_rate, is_implicit),
                     pace->omega > 0 ? omega_dt / pace->omega : INFINITY),
                sqrt(tolerances_of(pace, is_implicit)->bend / pace->acceleration));
}

/* How many times faster the implicit step would be. */
static double gain_of_implicit(const fsi_pace *pace, const fsi_pace_rules *rules,
                               const fsi_sim *sim)
{
    /* Ringing, which the implicit step would damp, must not keep it from being tried. */
    const double at_least = fmin(rules->longest, fsi_longest_step(sim, &rules->fixed,
                                                                  pace->flow.crossing_rate, true)) /
                            most_ringing_cut,
                 implicit = fmax(at_least, limit_of(pace, rules, sim, true)),
                 explicit = fmin(pace->ceiling, limit_of(pace, rules, sim, false));
    return fitted(margin * implicit, rules->longest) /
           (pace->implicit_cost * fitted(margin * explicit, rules->longest));
}

/* A gain may be brief, so the implicit step is taken up only once it would have paid for that. */
static bool prefers_implicit(fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim)
{
    const double gain = gain_of_implicit(pace, rules, sim);
    if (pace->is_implicit != 0)
        return pace->since_switch < STEPS_BEFORE_SWITCH || gain > 1 / sqrt(worth_switching);
    if (!(gain > worth_switching))
        pace->since_switch = 0;
    return pace->since_switch >= STEPS_BEFORE_SWITCH &&
           pace->since_switch * (1 - 1 / gain) > rules->price_of_switching;
}

static bool is_past_explicit_limit(const fsi_pace *pace, double dt)
{
    return pace->omega * dt >
               stable_omega_dt * (pace->is_implicit != 0 ? margin / worth_switching : margin) ||
           pace->repeats > 0;
}

static void choose_stepper(fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim)
{
    const bool is_implicit = rules->stepper != FSI_CHEAPER ? rules->stepper == FSI_IMPLICIT
                             : sim->fixed_step > 0 ? is_past_explicit_limit(pace, sim->fixed_step)
                                                   : prefers_implicit(pace, rules, sim);
    pace->since_switch = is_implicit == (pace->is_implicit != 0) ? pace->since_switch : 0;
    pace->is_implicit = is_implicit;
}

/* A change of step costs a few steps' work, so small gains are passed over. */
static void adjust(fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim)
{
    const bool is_fixed = sim->fixed_step > 0;
    const tolerances *allowed = tolerances_of(pace, pace->is_implicit != 0);
    const double least_gain =
                     pace->since_change < QUIET_STEPS ? worth_growing : worth_growing_at_last,
                 smooth = is_fixed ? INFINITY : allowed->change / pace->change_rate;
    double limit = fmin(pace->is_implicit != 0 ? INFINITY : pace->ceiling,
                        is_fixed ? INFINITY : limit_of(pace, rules, sim, pace->is_implicit != 0));
    limit = sim->now.step > STEPS_OF_START ? fmin(limit, 2 * smooth) : limit;
    const double grown =
        fmin(fmin(margin * limit, rules->longest), fmin(smooth, allowed->growth * pace->wanted));
    if (pace->wanted == 0) {
        pace->wanted =
            fmin(margin * limit, is_fixed ? rules->longest : first_share * rules->longest);
    } else if (limit < pace->wanted) {
        pace->wanted = margin * limit;
        pace->since_change = STEPS_BEFORE_GROWTH - STEPS_AFTER_CUT;
    } else if (pace->since_change >= STEPS_BEFORE_GROWTH &&
               fitted(grown, rules->longest) > least_gain * fitted(pace->wanted, rules->longest)) {
        pace->wanted = grown;
        pace->since_change = 0;
    }
}

double fsi_next_step(fsi_pace *pace, const fsi_pace_rules *rules, const fsi_sim *sim,
                     double remaining)
{
    const double last = sim->now.dt;
    choose_stepper(pace, rules, sim);
    adjust(pace, rules, sim);
    const double steps_left = remaining / last, wanted = rules->share * pace->wanted;
    const bool still_fits = last <= wanted * (1 + 1e-9) &&
                            last * worth_growing_at_last > fitted(wanted, remaining) &&
                            fabs(steps_left - round(steps_left)) < 1e-6 && steps_left > 0.5;
    return still_fits ? last : fitted(wanted, remaining);
}

/* An explicit step that is too long shows as jerks that flip and grow, well before the points are
 * off. This finds a mode that the estimate of ω has missed, and the limits of forces that it does
 * not know. */
static bool shows_sawtooth(fsi_pace *pace, double dt, fsi_swerve swerve)
{
    const bool flips = swerve.products < -flipping * sqrt(swerve.squares * pace->last_squares);
    const bool matters = sqrt(swerve.squares) * dt * dt > least_sawtooth;
    const double growth = swerve.squares / pace->last_squares;
    pace->sawteeth = flips && matters && growth > 1
                         ? pace->sawteeth + fmin(MOST_SAWTEETH / 2.0, growth * growth)
                         : 0;
    pace->last_squares = swerve.squares;
    return pace->sawteeth >= MOST_SAWTEETH;
}

bool fsi_accepts(fsi_pace *pace, const fsi_sim *sim, fsi_swerve swerve)
{
    const double dt = sim->now.dt;
    if (sim->fixed_step == 0 && (swerve.largest * dt * dt > intolerable_bend ||
                                 (pace->is_implicit == 0 && shows_sawtooth(pace, dt, swerve))))
        return false;
    pace->acceleration = fmax(swerve.largest, forgetting * pace->acceleration);
    return true;
}

void fsi_shorten(fsi_pace *pace, const fsi_pace_rules *rules, double failed_step)
{
    const bool was_unstable = pace->sawteeth >= MOST_SAWTEETH;
    pace->wanted = (was_unstable ? sawtooth_cut : 0.5) * failed_step / rules->share;
    pace->ceiling = was_unstable ? pace->wanted / margin : pace->ceiling;
    pace->sawteeth = 0;
    pace->since_change = 0;
    pace->repeats++;
}

void fsi_note_step(fsi_pace *pace, double dt, fsi_flow_survey flow)
{
    pace->flow = flow;
    pace->peak_size = fmax(pace->peak_size, flow.size);
    pace->change_rate = pace->peak_size > 0 ? flow.change / (pace->peak_size * dt) : 0;
    pace->ceiling = fmin(FSI_HUGE, recovery * pace->ceiling);
    pace->shortest = fmin(pace->shortest, dt);
    pace->longest = fmax(pace->longest, dt);
    pace->implicit_steps += pace->is_implicit;
    pace->since_estimate++;
    pace->since_change++;
    pace->since_switch++;
}
