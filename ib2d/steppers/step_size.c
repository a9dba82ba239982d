#include "ib2d/steppers/step_size.h"

static const double stable_omega_dt = 1.95; /* of 2, since ω is estimated from below */
static const double omega_dt_within_implicit =
    0.8; /* for explicit elements within the implicit step */

/* Backward differences have the larger error, and each new length costs them a new factor. */
typedef struct {
    double deviation; /* Δt² times a point's acceleration, in cells */
    double change;    /* of the flow in a step, for the step to grow; twice that shortens it */
    double growth;    /* the largest factor at once */
} tolerances;

static const tolerances of_explicit = {0.12, 0.3, 2}, of_bodies = {0.05, 0.08, 2},
                        of_bare_flow = {0.12, 0.08, 2}, of_implicit = {0.01, 0.05, 3};
/* The error of a second-order step, relative to the part of the flow that varies, is about (ωΔt)²/3
 * for backward differences, and less for the midpoint rule. Here ω is the rate at which the flow's
 * rate of change itself changes. A departure from the straight line does not count if its root sum
 * of squares is a small share of the largest speed. */
static const double flow_phase_per_step = 0.2, negligible_departure = 0.01, change_memory = 0.9;
static const double tolerated_excess = 1.3; /* over the accurate step, before the step is cut */
static const double most_cut_for_accuracy = 0.4; /* factor, in one step */
/* In multiples of the time h²/ν in which viscosity crosses a cell. The midpoint rule lets the
 * shortest waves ring if its step is far longer. */
static const double longest_first_step = 4, ringing_step = 2;
static const double first_share_with_bodies = 1.0 / 16, least_first_share = 1e-6,
                    least_useful_share = 0.1;
static const double rejected_deviation = 0.4; /* at which a step is taken back */
static const double margin = 0.97, worth_growing = 1.12, worth_growing_at_last = 1.03,
                    first_share = 0.25;
static const double acceleration_memory = 0.9,
                    ceiling_growth = 1.001; /* in a step: of the acceleration, and of a ceiling */
static const double least_anticorrelation = 0.9, least_instability = 1e-5 /* cells */,
                    instability_cut = 0.92;
static const double worth_switching = 1.2, most_ringing_cut = 10;
enum {
    STEPS_BEFORE_GROWTH = 4,
    STEPS_AFTER_CUT = 16,
    STEPS_BEFORE_SWITCH = 16,
    STEPS_OF_START = 20,
    QUIET_STEPS = 64,
    UNSTABLE_SCORE = 8
};

/* The longest that is at most `step` and divides the span. */
static double fitted(double step, double span)
{
    return span / fmax(1, ceil(span / step * (1 - 1e-9)));
}

/* Without elastic elements, only the flow's change shows the error. */
static const tolerances *tolerances_of(const fsi_step_size *size, const fsi_step_rules *rules,
                                       bool is_implicit)
{
    if (rules->has_bodies && !rules->has_explicit_rows)
        return &of_bodies;
    return is_implicit ? &of_implicit : size->omega > 0 ? &of_explicit : &of_bare_flow;
}

static double viscous_time(const fsi_fluid *fluid)
{
    return fluid->rho * pow(fsi_shorter_cell_side(&fluid->grid), 2) / fluid->mu;
}

static double limit_of(const fsi_step_size *size, const fsi_step_rules *rules,
                       const fsi_system *system, bool is_implicit)
{
    const double omega_dt = !is_implicit                     ? stable_omega_dt
                            : rules->stepper == FSI_IMPLICIT ? omega_dt_within_implicit
                                                             : INFINITY;
    return fmin(fmin(fsi_longest_step(system, &rules->fixed, size->flow.crossing_rate, is_implicit),
                     size->omega > 0 ? omega_dt / size->omega : INFINITY),
                sqrt(tolerances_of(size, rules, is_implicit)->deviation / size->acceleration));
}

/* How many times faster the implicit step would be. */
static double gain_of_implicit(const fsi_step_size *size, const fsi_step_rules *rules,
                               const fsi_system *system)
{
    /* Ringing, which the implicit step would damp, must not keep it from being tried. */
    const double at_least = fmin(rules->longest, fsi_longest_step(system, &rules->fixed,
                                                                  size->flow.crossing_rate, true)) /
                            most_ringing_cut,
                 implicit = fmax(at_least, limit_of(size, rules, system, true)),
                 explicit = fmin(size->ceiling, limit_of(size, rules, system, false));
    return fitted(margin * implicit, rules->longest) /
           (size->implicit_cost * fitted(margin * explicit, rules->longest));
}

/* A gain may be brief, so the implicit step is taken up only once it would have paid for that. */
static bool prefers_implicit(fsi_step_size *size, const fsi_step_rules *rules,
                             const fsi_system *system)
{
    const double gain = gain_of_implicit(size, rules, system);
    if (size->is_implicit)
        return size->since_switch < STEPS_BEFORE_SWITCH || gain > 1 / sqrt(worth_switching);
    if (!(gain > worth_switching))
        size->since_switch = 0;
    return size->since_switch >= STEPS_BEFORE_SWITCH &&
           size->since_switch * (1 - 1 / gain) > rules->price_of_switching;
}

static bool is_past_explicit_limit(const fsi_step_size *size, double dt)
{
    return size->omega * dt >
               stable_omega_dt * (size->is_implicit ? margin / worth_switching : margin) ||
           size->repeats > 0;
}

/* Bodies are solved for under either stepper. The midpoint rule has the longer steps and the
 * smaller error, until viscosity makes it ring. */
static bool would_ring(const fsi_step_size *size, const fsi_step_rules *rules,
                       const fsi_system *system)
{
    const double step = fmin(rules->longest, size->wanted);
    return step >
           (size->is_implicit ? ringing_step / 2 : ringing_step) * viscous_time(&system->fluid);
}

static bool wants_implicit(fsi_step_size *size, const fsi_step_rules *rules,
                           const fsi_system *system)
{
    if (rules->stepper != FSI_AUTO_STEPPER)
        return rules->stepper == FSI_IMPLICIT;
    if (rules->has_bodies)
        return would_ring(size, rules, system);
    return system->fixed_step > 0 ? is_past_explicit_limit(size, system->fixed_step)
                                  : prefers_implicit(size, rules, system);
}

static void choose_stepper(fsi_step_size *size, const fsi_step_rules *rules,
                           const fsi_system *system)
{
    const bool is_implicit = wants_implicit(size, rules, system);
    size->since_switch = is_implicit == size->is_implicit ? size->since_switch : 0;
    size->is_implicit = is_implicit;
}

/* A flow that starts out of balance changes on every scale of time down to the viscous one. Steps
 * that double from there damp each wave in its turn. */
static double first_step(const fsi_step_rules *rules, const fsi_system *system, double limit)
{
    const bool is_fixed = system->fixed_step > 0;
    double step = fmin(margin * limit, is_fixed ? rules->longest : first_share * rules->longest);
    if (is_fixed && !rules->has_bodies)
        return step;
    step *= rules->has_bodies ? first_share_with_bodies : 1;
    const double least =
        is_fixed ? first_share_with_bodies * step : least_first_share * rules->longest;
    return fmin(step, fmax(least, longest_first_step * viscous_time(&system->fluid)));
}

/* What changes far faster than advection or viscosity can cross a cell is an impact, or noise, and
 * no shorter step would make it smooth. */
static double shortest_useful_step(const fsi_step_size *size, const fsi_step_rules *rules,
                                   const fsi_system *system)
{
    const double stable =
        fsi_longest_step(system, &rules->fixed, size->flow.crossing_rate, size->is_implicit);
    return least_useful_share *
           fmin(fmin(stable, rules->longest), longest_first_step * viscous_time(&system->fluid));
}

/* A change of step costs a few steps' work, so small gains are passed over. */
static void adjust(fsi_step_size *size, const fsi_step_rules *rules, const fsi_system *system)
{
    const bool is_fixed = system->fixed_step > 0, is_past_start = system->now.step > STEPS_OF_START;
    const tolerances *allowed = tolerances_of(size, rules, size->is_implicit);
    const double least_gain =
        size->since_change < QUIET_STEPS ? worth_growing : worth_growing_at_last;
    const double smooth = is_fixed ? INFINITY : allowed->change / size->change_rate;
    const double accurate =
        is_fixed || rules->has_explicit_rows || size->accurate_step == 0
            ? INFINITY
            : fmax(size->accurate_step, shortest_useful_step(size, rules, system));
    double limit = fmin(size->is_implicit ? INFINITY : size->ceiling,
                        is_fixed ? INFINITY : limit_of(size, rules, system, size->is_implicit));
    limit = is_past_start ? fmin(limit, 2 * smooth) : limit;
    const double grown = fmin(fmin(margin * limit, rules->longest),
                              fmin(fmin(smooth, accurate), allowed->growth * size->wanted));
    const bool is_inaccurate = is_past_start && size->wanted > tolerated_excess * accurate;
    if (size->wanted == 0) {
        size->wanted = first_step(rules, system, limit);
    } else if (limit < size->wanted || is_inaccurate) {
        size->wanted =
            fmin(margin * limit,
                 is_inaccurate ? fmax(accurate, most_cut_for_accuracy * size->wanted) : INFINITY);
        size->since_change = STEPS_BEFORE_GROWTH - STEPS_AFTER_CUT;
    } else if (size->since_change >= STEPS_BEFORE_GROWTH &&
               fitted(grown, rules->longest) > least_gain * fitted(size->wanted, rules->longest)) {
        size->wanted = grown;
        size->since_change = 0;
    }
}

double fsi_stable_step(const fsi_step_size *size, const fsi_step_rules *rules,
                       const fsi_system *system)
{
    const double stable = fsi_longest_step(system, &rules->fixed, size->flow.crossing_rate, false);
    return fmin(fmin(stable, rules->longest), size->wanted / least_useful_share);
}

double fsi_next_step(fsi_step_size *size, const fsi_step_rules *rules, const fsi_system *system,
                     double remaining)
{
    const double last = system->now.dt;
    choose_stepper(size, rules, system);
    adjust(size, rules, system);
    const double steps_left = remaining / last, wanted = rules->share * size->wanted;
    const bool still_fits = last <= wanted * (1 + 1e-9) &&
                            last * worth_growing_at_last > fitted(wanted, remaining) &&
                            fabs(steps_left - round(steps_left)) < 1e-6 && steps_left > 0.5;
    return still_fits ? last : fitted(wanted, remaining);
}

/* An explicit step that is too long shows as jerks that flip and grow, well before the points are
 * off. This finds a mode that the estimate of ω has missed, and the limits of forces that it does
 * not know. */
static bool shows_instability(fsi_step_size *size, double dt, fsi_point_accelerations points)
{
    const bool flips =
        points.products < -least_anticorrelation * sqrt(points.squares * size->last_squares);
    const bool matters = sqrt(points.squares) * dt * dt > least_instability;
    const double growth = points.squares / size->last_squares;
    size->instability_score =
        flips && matters && growth > 1
            ? size->instability_score + fmin(UNSTABLE_SCORE / 2.0, growth * growth)
            : 0;
    size->last_squares = points.squares;
    return size->instability_score >= UNSTABLE_SCORE;
}

bool fsi_judge_step(fsi_step_size *size, const fsi_system *system, fsi_point_accelerations points)
{
    const double dt = system->now.dt;
    if (system->fixed_step == 0 && (points.largest * dt * dt > rejected_deviation ||
                                    (!size->is_implicit && shows_instability(size, dt, points))))
        return false;
    size->acceleration = fmax(points.largest, acceleration_memory * size->acceleration);
    return true;
}

void fsi_shorten(fsi_step_size *size, const fsi_step_rules *rules, double failed_step)
{
    const bool was_unstable = size->instability_score >= UNSTABLE_SCORE;
    size->wanted = (was_unstable ? instability_cut : 0.5) * failed_step / rules->share;
    size->ceiling = was_unstable ? size->wanted / margin : size->ceiling;
    size->instability_score = 0;
    size->since_change = 0;
    size->repeats++;
}

/* The root of Δt² |u''| = (ωΔt) Δt |u'| + the negligible departure. */
static double find_accurate_step(const fsi_step_size *size, double dt)
{
    const double second = size->flow.departure / (dt * (dt + size->last_step) / 2);
    const double linear = flow_phase_per_step * size->recent_change,
                 constant = negligible_departure * size->flow.speed;
    return second > 0 ? (linear + sqrt(linear * linear + 4 * second * constant)) / (2 * second) : 0;
}

void fsi_note_step(fsi_step_size *size, double dt, fsi_flow_survey flow)
{
    size->flow = flow;
    size->peak_size = fmax(size->peak_size, flow.size);
    size->change_rate = size->peak_size > 0 ? flow.change / (size->peak_size * dt) : 0;
    size->recent_change = fmax(change_memory * size->recent_change, flow.change / dt);
    size->accurate_step = size->last_step > 0 ? find_accurate_step(size, dt) : 0;
    size->last_step = dt;
    size->ceiling = fmin(FSI_HUGE, ceiling_growth * size->ceiling);
    size->shortest = fmin(size->shortest, dt);
    size->longest = fmax(size->longest, dt);
    size->implicit_steps += size->is_implicit;
    size->since_estimate++;
    size->since_change++;
    size->since_switch++;
}

enum { STORED_NUMBERS = 22 };

/* In the order in which checkpoints hold them, which must not change. */
static void list_numbers(fsi_step_size *s, double *is_implicit, double *out[STORED_NUMBERS])
{
    double *const numbers[STORED_NUMBERS] = {&s->wanted,
                                             &s->ceiling,
                                             &s->omega,
                                             is_implicit,
                                             &s->implicit_cost,
                                             &s->acceleration,
                                             &s->last_squares,
                                             &s->instability_score,
                                             &s->change_rate,
                                             &s->peak_size,
                                             &s->since_estimate,
                                             &s->since_change,
                                             &s->since_switch,
                                             &s->repeats,
                                             &s->solves,
                                             &s->implicit_steps,
                                             &s->shortest,
                                             &s->longest,
                                             &s->flow.crossing_rate,
                                             &s->flow.speed,
                                             &s->flow.size,
                                             &s->flow.change};
    memcpy(out, numbers, sizeof numbers);
}

void fsi_save_step_size(fsi_step_size size, fsi_store *store)
{
    double is_implicit = size.is_implicit, *numbers[STORED_NUMBERS];
    list_numbers(&size, &is_implicit, numbers);
    fsi_save_numbers(store, "pace", STORED_NUMBERS, numbers);
    fsi_save_numbers(store, "accuracy", 3,
                     (double *[]){&size.recent_change, &size.accurate_step, &size.last_step});
}

fsi_status fsi_restore_step_size(fsi_ctx *ctx, fsi_step_size *size, const fsi_store *store)
{
    double is_implicit = 0, *numbers[STORED_NUMBERS];
    list_numbers(size, &is_implicit, numbers);
    FSI_TRY(fsi_restore_numbers(ctx, store, "pace", STORED_NUMBERS, numbers));
    size->is_implicit = is_implicit != 0;
    if (!fsi_store_has(store, "accuracy"))
        return FSI_OK;
    return fsi_restore_numbers(
        ctx, store, "accuracy", 3,
        (double *[]){&size->recent_change, &size->accurate_step, &size->last_step});
}
