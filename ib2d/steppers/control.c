#include "ib2d/steppers/control.h"

#include "ib2d/steppers/explicit.h"
#include "ib2d/steppers/highest_frequency.h"
#include "ib2d/steppers/implicit.h"
#include "ib2d/steppers/step_size.h"
#include "ib2d/steppers/undo.h"

#include <float.h>

enum {
    FIRST_ITERATIONS = 20,
    ITERATIONS_AFTER_FAILURE = 4,
    STEPS_BETWEEN_ESTIMATES = 20,
    RARER_WHEN_IMPLICIT = 3
};
enum { MOST_REPEATS = 24, MOST_SUBSTEPS = 4096 };
/* The work of an explicit step, which has two solves; and a first guess for an implicit one. */
enum { OPERATIONS_PER_CELL = 24, OPERATIONS_PER_POINT = 200, USUAL_SOLVES = 3, USUAL_BAND = 100 };
enum { FIRST_RENEWALS = 2 }; /* of the factor, while the step grows */
static const double fixed_implicit_cost = 0.4, cost_of_solve = 0.55, cost_memory = 0.95,
                    bounded_cost = 2;
/* The stiffest mode moves as the points cross the grid, so one estimate may be far too low. */
static const double omega_memory = 0.99;
static const double round_off = 1e-9, hopeless_cfl = 3;

struct fsi_control {
    fsi_system *system;
    fsi_explicit explicit;
    fsi_implicit implicit;
    fsi_structure_step *structure; /* NULL if nothing is ever solved for */
    /* The rest is used only where steps are checked. */
    fsi_step_size size;
    fsi_step_rules rules;
    double intervals[2]; /* between samples and between dumps, or 0 */
    double end;
    double *accelerations, *jerks; /* of the points in the last step, in cells */
    fsi_stiffness stiffness;
    fsi_undo undo;
};

static bool stays_explicit(const fsi_part *part)
{
    return fsi_has_rows(part) && part->stays_explicit;
}

static bool has_any(const fsi_structure *structure, fsi_part_filter *is_wanted)
{
    FSI_EACH_PART (part, structure)
        if (is_wanted(part))
            return true;
    return false;
}

/* Under `auto`, what would limit the implicit step just as much rules it out. With a numeric dt,
 * the parts of structure files are explicit unless the case says otherwise. */
static fsi_status settle_stepper(fsi_ctx *ctx, const fsi_options *options, const fsi_system *system,
                                 fsi_stepper_choice *out)
{
    const fsi_structure *structure = &system->structure;
    const char *obstacle = fsi_why_not_implicit(system);
    const bool has_only_bodies = structure->n_assemblies > 0 && structure->n_given == 0;
    *out = system->fixed_step > 0 && !has_only_bodies ? FSI_EXPLICIT : FSI_AUTO_STEPPER;
    if (fsi_given(options, OPT_STEPPER))
        *out = (fsi_stepper_choice)options->values[OPT_STEPPER].word;
    if (*out == FSI_IMPLICIT && obstacle)
        return FSI_REFUSE(ctx, "%s: stepper = implicit %s; change that, or set stepper = auto",
                          fsi_origin(options, OPT_STEPPER), obstacle);
    if (*out == FSI_AUTO_STEPPER &&
        (obstacle || has_any(structure, stays_explicit) || !has_any(structure, fsi_has_rows)))
        *out = FSI_EXPLICIT;
    return FSI_OK;
}

static double operations_of_explicit_step(const fsi_system *system)
{
    const fsi_grid *grid = &system->fluid.grid;
    return OPERATIONS_PER_CELL * (fsi_has_boundaries(grid) ? bounded_cost : 1) *
               (double)(grid->nx * grid->ny) +
           OPERATIONS_PER_POINT * (double)system->now.n;
}

static double cost_of(const fsi_system *system, fsi_step_outcome step)
{
    return fixed_implicit_cost + cost_of_solve * (double)step.solves +
           step.operations / operations_of_explicit_step(system);
}

/* Before there is a factor, as if it were a band matrix. */
static void guess_costs(fsi_control *control)
{
    const double rows = (double)control->structure->it.set.room, band = fmin(rows, USUAL_BAND),
                 renewal = rows * band * (band + FSI_OPERATIONS_PER_ENTRY);
    const fsi_step_outcome usual = {.solves = USUAL_SOLVES,
                                    .operations = USUAL_SOLVES * 2 * rows * band};
    control->size.implicit_cost = cost_of(control->system, usual);
    control->rules.price_of_switching =
        FIRST_RENEWALS * renewal / operations_of_explicit_step(control->system);
}

/* Bodies are always solved for. Beside them, the parts of files are solved for in every step or in
 * none. Without bodies, they are in the implicit steps. */
static fsi_status start_solving(fsi_ctx *ctx, const fsi_outer_forces *outer, fsi_control *control)
{
    fsi_system *system = control->system;
    fsi_step_rules *rules = &control->rules;
    const bool may_be_implicit = rules->stepper != FSI_EXPLICIT;
    const bool always_solves =
        rules->stepper == FSI_IMPLICIT || (may_be_implicit && rules->has_bodies);
    fsi_part_filter *const is_explicit = always_solves ? stays_explicit : fsi_has_rows_of_files;
    rules->has_explicit_rows =
        has_any(&system->structure, rules->has_bodies ? is_explicit : fsi_has_rows);
    FSI_TRY(fsi_stiffness_new(ctx, system, is_explicit, &control->stiffness));
    if (may_be_implicit || rules->has_bodies)
        FSI_TRY(fsi_structure_step_new(ctx, system,
                                       may_be_implicit ? fsi_is_all_in_rows : fsi_is_of_bodies,
                                       may_be_implicit, &control->structure));
    if (rules->has_bodies) {
        control->explicit.bodies = control->structure;
        control->structure->tightening = rules->share;
    }
    if (!may_be_implicit)
        return FSI_OK;
    guess_costs(control);
    return fsi_implicit_new(ctx, outer, control->structure, control->undo.earlier_flow,
                            &control->implicit);
}

static fsi_status start_checking(fsi_ctx *ctx, const fsi_options *options,
                                 const fsi_outer_forces *outer, fsi_control *control)
{
    fsi_system *system = control->system;
    const bool is_fixed = system->fixed_step > 0;
    control->rules.share = is_fixed ? 1 : fsi_real_or(options, OPT_DT_SHARE, 1);
    control->rules.longest = is_fixed ? system->fixed_step : fsi_real(options, OPT_SAVE_DT);
    control->size = (fsi_step_size){
        .ceiling = FSI_HUGE, .shortest = FSI_HUGE, .flow = fsi_survey_flow(&system->fluid, NULL)};
    control->intervals[0] = fsi_real(options, OPT_SAVE_DT);
    control->intervals[1] = fsi_real(options, OPT_DUMP_DT);
    control->end = fsi_real(options, OPT_TFINAL);
    FSI_NEW(ctx, control->accelerations, 4 * system->now.n);
    control->jerks = control->accelerations + 2 * system->now.n;
    FSI_TRY(fsi_undo_new(ctx, system, outer->updates_have_memory, &control->undo));
    return start_solving(ctx, outer, control);
}

bool fsi_has_given_explicit_steps(const fsi_control *control)
{
    return control->rules.stepper == FSI_EXPLICIT && control->system->fixed_step > 0;
}

static bool checks_steps(const fsi_control *control)
{
    return !fsi_has_given_explicit_steps(control) || control->rules.has_bodies;
}

fsi_status fsi_control_new(fsi_ctx *ctx, const fsi_options *options, fsi_system *system,
                           const fsi_outer_forces *outer, fsi_fixed_limits limits,
                           fsi_control **out)
{
    fsi_control *control;
    FSI_NEW(ctx, control, 1);
    *out = control;
    control->system = system;
    control->rules.fixed = limits;
    control->rules.has_bodies = system->structure.n_assemblies > 0;
    FSI_TRY(settle_stepper(ctx, options, system, &control->rules.stepper));
    FSI_TRY(fsi_explicit_new(ctx, system, outer, &control->explicit));
    control->explicit.steps_are_equal = !checks_steps(control);
    return checks_steps(control) ? start_checking(ctx, options, outer, control) : FSI_OK;
}

static void estimate_omega(fsi_control *control, const double *hint, int iterations)
{
    const double omega =
        fsi_highest_frequency(&control->stiffness, control->system, hint, iterations);
    control->size.omega = fmax(omega_memory * control->size.omega, omega);
    control->size.since_estimate = 0;
}

/* From how far the points ended off their straight guess. Points that are solved for cannot go
 * unstable, so their jerks do not count. */
static fsi_point_accelerations measure_accelerations(const fsi_control *control)
{
    const fsi_step_points *now = &control->system->now;
    const fsi_structure_step *solved =
        control->size.is_implicit ? control->structure : control->explicit.bodies;
    const double *slip = control->system->loads.porous_velocity,
                 scale = 1 / (2 * now->spacing * now->dt * now->dt);
    double *last = control->accelerations, *jerks = control->jerks;
    double most = 0, squares = 0, products = 0;
    for (long i = 0; i < 2 * now->n; i++) {
        const bool is_solved = solved && solved->moves_point[i / 2];
        const double off =
            is_solved ? now->X_new[i] - now->X_guess[i]
                      : 2 * (now->X_new[i] - 2 * now->H[i] + now->X[i] - now->dt * slip[i]);
        const double acceleration =
            fsi_is_marker(&control->system->structure, i / 2) ? scale * off : 0;
        const double jerk = is_solved && control->rules.has_bodies ? 0 : acceleration - last[i];
        most = fabs(acceleration) > most ? fabs(acceleration) : most;
        squares += jerk * jerk;
        products += jerk * jerks[i];
        jerks[i] = jerk;
        last[i] = acceleration;
    }
    return (fsi_point_accelerations){most, squares, products};
}

static fsi_status try_step(fsi_ctx *ctx, fsi_control *control, double dt, fsi_step_ending *ending)
{
    fsi_step_size *size = &control->size;
    fsi_step_outcome outcome;
    if (control->explicit.bodies)
        control->structure->stable_step = fsi_stable_step(size, &control->rules, control->system);
    if (size->is_implicit) {
        FSI_TRY(fsi_try_implicit_step(ctx, &control->implicit, dt, size->flow.speed, &outcome));
        /* The factor for a new length of step is paid for once, and is no running cost. */
        if (size->since_change > 0 && size->since_switch > 1)
            size->implicit_cost +=
                (1 - cost_memory) * (cost_of(control->system, outcome) - size->implicit_cost);
    } else {
        FSI_TRY(fsi_try_explicit_step(ctx, &control->explicit, dt, size->flow.speed, &outcome));
    }
    size->solves += (double)outcome.solves;
    const bool is_sound =
        outcome.is_sound && fsi_judge_step(size, control->system, measure_accelerations(control));
    *ending = is_sound ? FSI_SOUND : outcome.has_stalled ? FSI_NOT_CONVERGED : FSI_BLEW_UP;
    return FSI_OK;
}

static void accept_step(fsi_control *control, double stop)
{
    fsi_step_points *now = &control->system->now;
    fsi_step_size *size = &control->size;
    const fsi_past_flows past = {control->undo.flow, control->undo.earlier_flow,
                                 size->last_step > 0 ? now->dt / size->last_step : 0};
    if (size->is_implicit)
        fsi_accept_implicit_step(&control->implicit);
    else
        fsi_accept_explicit_step(&control->explicit);
    if (!size->is_implicit && control->structure && !control->explicit.bodies)
        fsi_forget_steps(control->structure);
    now->time = stop - now->time < now->dt / 2 ? stop : now->time; /* without round-off */
    fsi_note_step(size, now->dt, fsi_survey_flow(&control->system->fluid, &past));
    fsi_let_step_stand(&control->undo);
}

/* A numeric dt that is too long for advection has already spoilt the flow. */
static bool is_past_saving(const fsi_control *control)
{
    const fsi_step_size *size = &control->size;
    return control->rules.has_bodies && !size->is_implicit &&
           size->flow.crossing_rate * control->system->fixed_step > hopeless_cfl;
}

static fsi_status step_towards(fsi_ctx *ctx, fsi_control *control, double stop,
                               fsi_step_ending *ending)
{
    const fsi_system *system = control->system;
    fsi_step_size *size = &control->size;
    const double shortest =
        fmax(round_off * control->rules.longest, system->fixed_step / MOST_SUBSTEPS);
    if (size->wanted == 0)
        estimate_omega(control, NULL, FIRST_ITERATIONS);
    else if (size->since_estimate >=
             STEPS_BETWEEN_ESTIMATES * (size->is_implicit ? RARER_WHEN_IMPLICIT : 1))
        estimate_omega(control, NULL, 1);
    fsi_keep_state(&control->undo);
    *ending = FSI_BLEW_UP;
    for (int repeats = 0; repeats < MOST_REPEATS; repeats++) {
        const double dt = fsi_next_step(size, &control->rules, system, stop - system->now.time);
        if (!(dt >= shortest))
            break;
        FSI_TRY(try_step(ctx, control, dt, ending));
        if (*ending == FSI_SOUND) {
            accept_step(control, stop);
            break;
        }
        fsi_take_step_back(&control->undo);
        if (is_past_saving(control)) {
            *ending = FSI_BLEW_UP;
            break;
        }
        fsi_shorten(size, &control->rules, dt);
        estimate_omega(control, control->jerks, ITERATIONS_AFTER_FAILURE);
    }
    return FSI_OK;
}

/* The next sample, dump or end. Times that differ by round-off are one, and then the sample's
 * counts. */
static double next_stop(const fsi_control *control)
{
    const double start = control->system->start_time, time = control->system->now.time,
                 elapsed = time - start, slack = round_off * control->intervals[0];
    double stop = INFINITY;
    for (int k = 0; k < 2 && control->intervals[k] > 0; k++) {
        const double passed = floor((elapsed + slack + 4 * DBL_EPSILON * elapsed) /
                                    control->intervals[k]),
                     next = start + (passed + 1) * control->intervals[k];
        stop = next < stop - slack ? next : stop;
    }
    return control->end > time + slack && control->end < stop - slack ? control->end : stop;
}

fsi_status fsi_advance(fsi_ctx *ctx, fsi_control *control, fsi_step_ending *ending)
{
    const fsi_system *system = control->system;
    if (!checks_steps(control)) {
        fsi_step_outcome outcome;
        FSI_TRY(fsi_try_explicit_step(ctx, &control->explicit, system->fixed_step, 0, &outcome));
        *ending = outcome.is_sound ? FSI_SOUND : FSI_BLEW_UP;
        if (*ending == FSI_SOUND)
            fsi_accept_explicit_step(&control->explicit);
        return FSI_OK;
    }
    const double stop =
        system->fixed_step > 0 ? system->now.time + system->fixed_step : next_stop(control);
    do
        FSI_TRY(step_towards(ctx, control, stop, ending));
    while (*ending == FSI_SOUND && system->fixed_step > 0 && system->now.time < stop);
    return FSI_OK;
}

/* A count from a checkpoint may be any number. */
static long as_count(double count)
{
    return (long)fmax(0, fmin(count, 1e18));
}

fsi_work_done fsi_work_of(const fsi_control *control)
{
    const fsi_step_size *size = &control->size;
    const long steps = control->system->now.step;
    const bool varies = control->system->fixed_step == 0 && steps > 0;
    return (fsi_work_done){.repeats = as_count(size->repeats),
                           .solves = checks_steps(control) ? as_count(size->solves) : 2 * steps,
                           .implicit_steps = as_count(size->implicit_steps),
                           .shortest_step = varies ? size->shortest : NAN,
                           .longest_step = varies ? size->longest : NAN};
}

static fsi_state_list list_state(const fsi_control *control)
{
    const fsi_step_points *now = &control->system->now;
    fsi_state_list list = {0};
    const fsi_grid *grid = &control->system->fluid.grid;
    fsi_list_optional_array(&list, "implicit/u",
                            fsi_whole_field(grid, control->undo.earlier_flow[0]));
    fsi_list_optional_array(&list, "implicit/v",
                            fsi_whole_field(grid, control->undo.earlier_flow[1]));
    fsi_list_array(&list, "accelerations", fsi_view(control->accelerations, 2 * now->n, 2));
    fsi_list_array(&list, "last_step", fsi_view(&now->dt, 1, 1));
    fsi_list_array(&list, "force_time", fsi_view(&now->force_time, 1, 1));
    fsi_list_array(&list, "stiffest_mode",
                   fsi_view(control->stiffness.mode, control->stiffness.set.room, 1));
    return list;
}

fsi_status fsi_save_control(fsi_ctx *ctx, fsi_control *control, fsi_store *store)
{
    if (!checks_steps(control))
        return FSI_OK;
    const fsi_state_list list = list_state(control);
    fsi_save_state(&list, store);
    fsi_save_step_size(control->size, store);
    return control->structure ? fsi_save_structure_step(ctx, control->structure, store) : FSI_OK;
}

fsi_status fsi_restore_control(fsi_ctx *ctx, fsi_control *control, const fsi_store *store)
{
    if (!checks_steps(control))
        return FSI_OK;
    const fsi_state_list list = list_state(control);
    FSI_TRY(fsi_restore_state(ctx, &list, store));
    FSI_TRY(fsi_restore_step_size(ctx, &control->size, store));
    if (control->size.is_implicit && control->rules.stepper == FSI_EXPLICIT)
        return fsi_store_damaged(ctx, store, "pace");
    return control->structure ? fsi_restore_structure_step(ctx, control->structure, store) : FSI_OK;
}

fsi_status fsi_restart_control(fsi_ctx *ctx, fsi_control *control, const fsi_store *store)
{
    fsi_step_size *size = &control->size;
    fsi_system *system = control->system;
    size->wanted = system->fixed_step;
    size->solves = 2 * (double)system->now.step;
    if (fsi_store_has(store, "pace"))
        FSI_TRY(fsi_restore_step_size(ctx, size, store));
    size->omega = 0;
    size->flow = fsi_survey_flow(&system->fluid, NULL);
    size->is_implicit = false;
    system->now.force_time = system->now.time;
    estimate_omega(control, NULL, FIRST_ITERATIONS);
    return FSI_OK;
}
