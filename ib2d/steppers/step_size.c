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
static const double flipping = 0.9, least_instability = 1e-5 /* cells */, instability_cut = 0.92;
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

/* Without elastic set, only the flow's change shows the error. */
static const tolerances *tolerances_of(const fsi_step_size *size, bool is_implicit)
{
    return is_implicit ? &of_implicit : size->omega > 0 ? &of_explicit : &of_bare_flow;
}

static double limit_of(const fsi_step_size *size, const fsi_step_rules *rules,
                       const fsi_system *system, bool is_implicit)
{
    const double omega_dt = !is_implicit                     ? stable_omega_dt
                            : rules->stepper == FSI_IMPLICIT ? stable_leftover_omega_dt
                                                             : INFINITY;
    return fmin(fmin(fsi_longest_step(system, &rules->fixed, size->flow.crossing_rate, is_implicit),
                     size->omega > 0 ? omega_dt / size->omega : INFINITY),
                sqrt(tolerances_of(size, is_implicit)->bend / size->acceleration));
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

static void choose_stepper(fsi_step_size *size, const fsi_step_rules *rules,
                           const fsi_system *system)
{
    const bool is_implicit = rules->stepper != FSI_CHEAPER ? rules->stepper == FSI_IMPLICIT
                             : system->fixed_step > 0
                                 ? is_past_explicit_limit(size, system->fixed_step)
                                 : prefers_implicit(size, rules, system);
    size->since_switch = is_implicit == (size->is_implicit) ? size->since_switch : 0;
    size->is_implicit = is_implicit;
}

/* A change of step costs a few steps' work, so small gains are passed over. */
static void adjust(fsi_step_size *size, const fsi_step_rules *rules, const fsi_system *system)
{
    const bool is_fixed = system->fixed_step > 0;
    const tolerances *allowed = tolerances_of(size, size->is_implicit);
    const double least_gain =
                     size->since_change < QUIET_STEPS ? worth_growing : worth_growing_at_last,
                 smooth = is_fixed ? INFINITY : allowed->change / size->change_rate;
    double limit = fmin(size->is_implicit ? INFINITY : size->ceiling,
                        is_fixed ? INFINITY : limit_of(size, rules, system, size->is_implicit));
    limit = system->now.step > STEPS_OF_START ? fmin(limit, 2 * smooth) : limit;
    const double grown =
        fmin(fmin(margin * limit, rules->longest), fmin(smooth, allowed->growth * size->wanted));
    if (size->wanted == 0) {
        size->wanted =
            fmin(margin * limit, is_fixed ? rules->longest : first_share * rules->longest);
    } else if (limit < size->wanted) {
        size->wanted = margin * limit;
        size->since_change = STEPS_BEFORE_GROWTH - STEPS_AFTER_CUT;
    } else if (size->since_change >= STEPS_BEFORE_GROWTH &&
               fitted(grown, rules->longest) > least_gain * fitted(size->wanted, rules->longest)) {
        size->wanted = grown;
        size->since_change = 0;
    }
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
    const bool flips = points.products < -flipping * sqrt(points.squares * size->last_squares);
    const bool matters = sqrt(points.squares) * dt * dt > least_instability;
    const double growth = points.squares / size->last_squares;
    size->instability_score =
        flips && matters && growth > 1
            ? size->instability_score + fmin(UNSTABLE_SCORE / 2.0, growth * growth)
            : 0;
    size->last_squares = points.squares;
    return size->instability_score >= UNSTABLE_SCORE;
}

bool fsi_accepts(fsi_step_size *size, const fsi_system *system, fsi_point_accelerations points)
{
    const double dt = system->now.dt;
    if (system->fixed_step == 0 && (points.largest * dt * dt > intolerable_bend ||
                                    (!size->is_implicit && shows_instability(size, dt, points))))
        return false;
    size->acceleration = fmax(points.largest, forgetting * size->acceleration);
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

void fsi_note_step(fsi_step_size *size, double dt, fsi_flow_survey flow)
{
    size->flow = flow;
    size->peak_size = fmax(size->peak_size, flow.size);
    size->change_rate = size->peak_size > 0 ? flow.change / (size->peak_size * dt) : 0;
    size->ceiling = fmin(FSI_HUGE, recovery * size->ceiling);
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
}

fsi_status fsi_restore_step_size(fsi_ctx *ctx, fsi_step_size *size, const fsi_store *store)
{
    double is_implicit = 0, *numbers[STORED_NUMBERS];
    list_numbers(size, &is_implicit, numbers);
    FSI_TRY(fsi_restore_numbers(ctx, store, "pace", STORED_NUMBERS, numbers));
    size->is_implicit = is_implicit != 0;
    return FSI_OK;
}
