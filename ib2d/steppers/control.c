#include "ib2d/steppers/control.h"

#include "ib2d/steppers/explicit.h"
#include "ib2d/steppers/highest_frequency.h"
#include "ib2d/steppers/implicit.h"
#include "ib2d/steppers/preconditioner.h"

#include <float.h>

enum {
    FIRST_ITERATIONS = 20,
    ITERATIONS_AFTER_FAILURE = 4,
    STEPS_BETWEEN_ESTIMATES = 20,
    RARER_WHEN_IMPLICIT = 3
};
enum { MOST_REPEATS = 24, MOST_PARTS = 4096 };
/* The work of an explicit step, which has two solves; and a first guess for an implicit one. */
enum { OPERATIONS_PER_CELL = 24, OPERATIONS_PER_POINT = 200, USUAL_SOLVES = 3, USUAL_BAND = 100 };
enum { FIRST_RENEWALS = 2 }; /* of the factor, while the step grows */
static const double fixed_implicit_cost = 0.4, cost_of_solve = 0.55, cost_memory = 0.95,
                    bounded_cost = 2;
/* The stiffest mode moves as the points cross the grid, so one estimate may be far too low. */
static const double omega_memory = 0.99;
static const double round_off = 1e-9;

struct fsi_control {
    fsi_pace pace;
    fsi_pace_rules rules;
    double intervals[2], end;      /* between samples and between dumps, or 0; and the last time */
    double *accelerations, *jerks; /* of the points in the last step, in cells */
    fsi_stiffness stiffness;
    fsi_implicit *implicit; /* or NULL */
    bool keeps_tables;      /* hooks change them before a step is accepted */
    fsi_mat kept[FSI_MOST_ITEMS];
    double *kept_flow[2], kept_force_time;
};

static bool stays_explicit(const struct fsi_part *part)
{
    return fsi_has_rows(part) && !fsi_is_all_in_rows(part);
}

/* Under `auto`, what would limit the implicit step just as much rules it out. */
static fsi_status settle_stepper(fsi_ctx *ctx, const fsi_options *options, const fsi_sim *sim,
                                 fsi_stepper *out)
{
    const char *obstacle = fsi_why_not_implicit(sim);
    bool has_rows = false, has_leftovers = false;
    *out = fsi_given(options, OPT_STEPPER) ? (fsi_stepper)options->values[OPT_STEPPER].word
           : sim->fixed_step > 0           ? FSI_EXPLICIT
                                           : FSI_CHEAPER;
    if (*out == FSI_IMPLICIT && obstacle)
        return FSI_REFUSE(ctx, "%s: stepper = implicit %s; change that, or set stepper = auto",
                          fsi_origin(options, OPT_STEPPER), obstacle);
    FSI_EACH_PART (part, &sim->structure) {
        has_rows = has_rows || fsi_has_rows(part);
        has_leftovers = has_leftovers || stays_explicit(part);
    }
    if (*out == FSI_CHEAPER && (obstacle || has_leftovers || !has_rows))
        *out = FSI_EXPLICIT;
    return FSI_OK;
}

static fsi_status check_hooks(fsi_ctx *ctx, const fsi_options *options, const fsi_sim *sim)
{
    const bool *active = sim->hooks.view.active;
    if (sim->fixed_step > 0)
        return FSI_OK;
    if (active[HOOK_POTENTIALS])
        return FSI_REFUSE(
            ctx,
            "%s: FitzHugh_Nagumo_1d counts steps, so it needs a fixed step; give dt as a number",
            fsi_origin(options, OPT_DT));
    for (fsi_hook hook = 0; hook < HOOK_COUNT; hook++)
        if (active[hook] && !fsi_hook_specs[hook].runs_once)
            fsi_notice(
                ctx,
                "%s: with dt = auto, %s sees steps of changing length, and may see one twice. If "
                "it counts steps or calls, it needs a fixed step: give dt as a number",
                fsi_origin(options, OPT_DT), fsi_hook_specs[hook].function);
    return FSI_OK;
}

static double operations_of_explicit_step(const fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    return OPERATIONS_PER_CELL * (fsi_has_boundaries(grid) ? bounded_cost : 1) *
               (double)(grid->nx * grid->ny) +
           OPERATIONS_PER_POINT * (double)sim->now.n;
}

static double cost_of(const fsi_sim *sim, fsi_implicit_outcome step)
{
    return fixed_implicit_cost + cost_of_solve * (double)step.solves +
           step.operations / operations_of_explicit_step(sim);
}

/* Before there is a factor, as if it were a band matrix. */
static void guess_costs(const fsi_sim *sim, fsi_control *control)
{
    const double rows = (double)fsi_count_rows(control->implicit), band = fmin(rows, USUAL_BAND),
                 renewal = rows * band * (band + FSI_OPERATIONS_PER_ENTRY);
    control->pace.implicit_cost =
        cost_of(sim, (fsi_implicit_outcome){.solves = USUAL_SOLVES,
                                            .operations = USUAL_SOLVES * 2 * rows * band});
    control->rules.price_of_switching = FIRST_RENEWALS * renewal / operations_of_explicit_step(sim);
}

/* The flow comes first among the items, and is kept as fields of its own. */
static fsi_status make_room(fsi_ctx *ctx, const fsi_sim *sim, fsi_control *control)
{
    fsi_item items[FSI_MOST_ITEMS];
    for (int c = 0; c < 2; c++)
        FSI_NEW_FIELD(ctx, &sim->fluid.grid, control->kept_flow[c]);
    for (long k = 2, count = fsi_list_state(sim, control->keeps_tables, items); k < count; k++)
        FSI_NEW_MAT(ctx, control->kept[k], items[k].values.rows, items[k].values.cols);
    return FSI_OK;
}

fsi_status fsi_control_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    fsi_stepper stepper;
    fsi_control *control;
    FSI_TRY(settle_stepper(ctx, options, sim, &stepper));
    if (stepper == FSI_EXPLICIT && sim->fixed_step > 0)
        return FSI_OK;
    FSI_TRY(check_hooks(ctx, options, sim));
    FSI_NEW(ctx, control, 1);
    control->rules = (fsi_pace_rules){
        .stepper = stepper,
        .fixed = fsi_find_fixed_limits(sim),
        .share = sim->fixed_step > 0 ? 1 : fsi_real_or(options, OPT_DT_SHARE, 1),
        .longest = sim->fixed_step > 0 ? sim->fixed_step : fsi_real(options, OPT_SAVE_DT)};
    control->pace = (fsi_pace){
        .ceiling = FSI_HUGE, .shortest = FSI_HUGE, .flow = fsi_survey_flow(&sim->fluid, NULL)};
    control->intervals[0] = fsi_real(options, OPT_SAVE_DT);
    control->intervals[1] = fsi_real(options, OPT_DUMP_DT);
    control->end = fsi_real(options, OPT_TFINAL);
    control->keeps_tables = sim->hooks.script_seconds != NULL;
    FSI_NEW(ctx, control->accelerations, 4 * sim->now.n);
    control->jerks = control->accelerations + 2 * sim->now.n;
    FSI_TRY(make_room(ctx, sim, control));
    FSI_TRY(fsi_stiffness_new(ctx, sim, stepper == FSI_IMPLICIT ? stays_explicit : fsi_has_rows,
                              &control->stiffness));
    if (stepper != FSI_EXPLICIT) {
        FSI_TRY(fsi_implicit_new(ctx, sim, &control->implicit));
        guess_costs(sim, control);
    }
    sim->control = control;
    return FSI_OK;
}

static void exchange(fsi_control *control, fsi_sim *sim, bool restores)
{
    const fsi_grid *grid = &sim->fluid.grid;
    fsi_item items[FSI_MOST_ITEMS];
    for (int c = 0; c < 2; c++) {
        double *flow = fsi_whole_field(grid, sim->fluid.u[c]).a,
               *kept = fsi_whole_field(grid, control->kept_flow[c]).a;
        fsi_copy((grid->ny + 2) * grid->stride, restores ? kept : flow, restores ? flow : kept);
    }
    for (long k = 2, count = fsi_list_state(sim, control->keeps_tables, items); k < count; k++)
        for (long i = 0, whole = items[k].values.stride == items[k].values.cols;
             i < (whole ? 1 : items[k].values.rows); i++) {
            double *live = fsi_row(items[k].values, i), *kept = fsi_row(control->kept[k], i);
            fsi_copy(items[k].values.cols * (whole ? items[k].values.rows : 1),
                     restores ? kept : live, restores ? live : kept);
        }
    control->kept_force_time = sim->now.force_time =
        restores ? control->kept_force_time : sim->now.force_time;
}

static void estimate(fsi_control *control, const fsi_sim *sim, const double *hint, int iterations)
{
    control->pace.omega = fmax(omega_memory * control->pace.omega,
                               fsi_highest_frequency(&control->stiffness, sim, hint, iterations));
    control->pace.since_estimate = 0;
}

/* From how far the points ended off their straight guess. */
static fsi_swerve measure_swerve(const fsi_sim *sim, bool is_implicit)
{
    const fsi_moment *now = &sim->now;
    const double *start = sim->velocity,
                 scale = (is_implicit ? 1 : 2) / (2 * now->spacing * now->dt * now->dt);
    double *last = sim->control->accelerations, *jerks = sim->control->jerks, most = 0, squares = 0,
           products = 0;
    for (long i = 0; i < 2 * now->n; i++) {
        const double off = is_implicit ? now->X[i] - now->H[i]
                                       : now->X[i] - 2 * now->H[i] + start[i] -
                                             now->dt * sim->loads.slip[i],
                     acceleration = scale * off, jerk = acceleration - last[i];
        most = fabs(acceleration) > most ? fabs(acceleration) : most;
        squares += jerk * jerk;
        products += jerk * jerks[i];
        jerks[i] = jerk;
        last[i] = acceleration;
    }
    return (fsi_swerve){most, squares, products};
}

static fsi_status try_step(fsi_ctx *ctx, fsi_sim *sim, double dt, bool *is_sound)
{
    fsi_pace *pace = &sim->control->pace;
    fsi_implicit_outcome outcome = {.solves = 2};
    if (pace->is_implicit != 0) {
        FSI_TRY(fsi_try_implicit_step(ctx, sim->control->implicit, sim, dt, pace->flow.speed,
                                      &outcome));
        if (pace->since_change > 0 &&
            pace->since_switch > 1) /* the factor for a new step is paid for once */
            pace->implicit_cost +=
                (1 - cost_memory) * (cost_of(sim, outcome) - pace->implicit_cost);
    } else {
        FSI_TRY(
            fsi_try_explicit_step(ctx, sim, dt, sim->fixed_step > 0 ? 0 : 0.5, &outcome.is_sound));
    }
    pace->solves += (double)outcome.solves;
    *is_sound =
        outcome.is_sound && fsi_accepts(pace, sim, measure_swerve(sim, pace->is_implicit != 0));
    return FSI_OK;
}

static void close_step(fsi_sim *sim, double stop)
{
    fsi_control *control = sim->control;
    if (control->pace.is_implicit != 0) {
        fsi_close_implicit_step(control->implicit, sim);
    } else {
        fsi_close_step(sim, NULL);
        if (control->implicit)
            fsi_forget_steps(control->implicit);
    }
    sim->now.time = stop - sim->now.time < sim->now.dt / 2 ? stop : sim->now.time;
    fsi_note_step(&control->pace, sim->now.dt, fsi_survey_flow(&sim->fluid, control->kept_flow));
}

static fsi_status step_towards(fsi_ctx *ctx, fsi_sim *sim, double stop, bool *is_sound)
{
    fsi_control *control = sim->control;
    fsi_pace *pace = &control->pace;
    if (pace->wanted == 0 ||
        pace->since_estimate >=
            STEPS_BETWEEN_ESTIMATES * (pace->is_implicit != 0 ? RARER_WHEN_IMPLICIT : 1))
        estimate(control, sim, NULL, pace->wanted == 0 ? FIRST_ITERATIONS : 1);
    exchange(control, sim, false);
    for (int repeats = 0; repeats < MOST_REPEATS; repeats++) {
        const double dt = fsi_next_step(pace, &control->rules, sim, stop - sim->now.time);
        if (!(dt > round_off * control->rules.longest) || dt < sim->fixed_step / MOST_PARTS)
            break;
        FSI_TRY(try_step(ctx, sim, dt, is_sound));
        if (*is_sound) {
            close_step(sim, stop);
            return FSI_OK;
        }
        exchange(control, sim, true);
        fsi_shorten(pace, &control->rules, dt);
        estimate(control, sim, control->jerks, ITERATIONS_AFTER_FAILURE);
    }
    *is_sound = false;
    return FSI_OK;
}

/* Times that differ by round-off are one, and then the sample's counts. */
static double next_stop(const fsi_sim *sim)
{
    const fsi_control *control = sim->control;
    const double elapsed = sim->now.time - sim->start_time,
                 slack = round_off * control->intervals[0];
    double stop = INFINITY;
    for (int k = 0; k < 2 && control->intervals[k] > 0; k++) {
        const double next =
            sim->start_time +
            (floor((elapsed + slack + 4 * DBL_EPSILON * elapsed) / control->intervals[k]) + 1) *
                control->intervals[k];
        stop = next < stop - slack ? next : stop;
    }
    return control->end > sim->now.time + slack && control->end < stop - slack ? control->end
                                                                               : stop;
}

fsi_status fsi_take_controlled_step(fsi_ctx *ctx, fsi_sim *sim, bool *is_sound)
{
    const double stop = sim->fixed_step > 0 ? sim->now.time + sim->fixed_step : next_stop(sim);
    do
        FSI_TRY(step_towards(ctx, sim, stop, is_sound));
    while (*is_sound && sim->fixed_step > 0 && sim->now.time < stop);
    return FSI_OK;
}

const fsi_pace *fsi_pace_of(const fsi_control *control)
{
    return &control->pace;
}

long fsi_list_control(const fsi_sim *sim, fsi_item *items)
{
    const fsi_control *control = sim->control;
    const fsi_item own[] = {
        {"pace", fsi_view(&control->pace.wanted, 1, sizeof control->pace / sizeof(double))},
        {"accelerations", fsi_view(control->accelerations, 2 * sim->now.n, 2)},
        {"last_step", fsi_view(&sim->now.dt, 1, 1)},
        {"force_time", fsi_view(&sim->now.force_time, 1, 1)},
        {"stiffest_mode", fsi_view(control->stiffness.mode, control->stiffness.elements.count, 1)}};
    memcpy(items, own, sizeof own);
    return FSI_COUNT(own) + (control->implicit
                                 ? fsi_list_implicit(control->implicit, sim, items + FSI_COUNT(own))
                                 : 0);
}

fsi_status fsi_resume_control(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    bool is_sound = sim->control->pace.is_implicit == 0;
    if (sim->control->implicit)
        FSI_TRY(fsi_resume_implicit(ctx, sim->control->implicit, &is_sound));
    return is_sound ? FSI_OK : fsi_store_damaged(ctx, store, "pace");
}
