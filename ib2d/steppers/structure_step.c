#include "ib2d/steppers/structure_step.h"

#include "ib2d/steppers/stages.h"

/* The tolerance in the velocity of a point is `of_speed` times the largest speed. What is left
 * shows as jitter in the forces. So for bodies it is also at most the velocity that `of_force`
 * times their force would cause. */
static const double of_speed = 5e-3, of_force = 5e-3, least_of_speed = 1e-8;
static const double regularising_share = 0.5; /* of the stable step */
static const double force_memory = 0.98;      /* in a step */
static const double least_waste = 9;          /* iterations beyond the fewest, before a renewal */
enum { OPERATIONS_PER_ROW = 40, OPERATIONS_PER_SOLVED_CELL = 12 };
/* Bodies start with an impulse, which no later step may extrapolate. These steps are backward
 * Euler. */
enum { STEPS_OF_IMPULSE = 3 };
enum { MOST_ROUNDS_THAT_ADD = 4, MOST_ROUNDS = 12 }; /* of solves with other rows */

static bool has_bodies(const fsi_structure_step *step)
{
    return step->it.system->structure.n_assemblies > 0;
}

static void choose_points(const fsi_structure_step *step, bool moves_all)
{
    const fsi_structure *structure = &step->it.system->structure;
    for (long a = 0; a < structure->n_points; a++)
        step->moves_point[a] = moves_all || fsi_assembly_of(structure, a) > 0;
}

fsi_status fsi_structure_step_new(fsi_ctx *ctx, fsi_system *system, fsi_part_filter *takes,
                                  bool moves_all, fsi_structure_step **out)
{
    fsi_structure_step *step;
    FSI_NEW(ctx, step, 1);
    *out = step;
    FSI_TRY(fsi_iteration_new(ctx, system, takes, &step->it));
    FSI_NEW(ctx, step->moves_point, system->now.n);
    FSI_NEW(ctx, step->last_multipliers, step->it.set.room);
    FSI_NEW(ctx, step->earlier_multipliers, step->it.set.room);
    FSI_NEW(ctx, step->guessed_forces, 2 * system->now.n);
    FSI_NEW(ctx, step->mid_forces, 2 * system->now.n);
    FSI_NEW(ctx, step->last_forces, 2 * system->now.n);
    FSI_NEW(ctx, step->force_rates, 2 * system->now.n);
    FSI_NEW(ctx, step->pose_changes, FSI_POSE_SIZE * step->it.set.n_frames);
    choose_points(step, moves_all);
    return FSI_OK;
}

fsi_bdf fsi_next_bdf(const fsi_structure_step *step, double dt)
{
    const bool is_in_impulse = has_bodies(step) && step->steps_taken < STEPS_OF_IMPULSE;
    return fsi_bdf_of(dt, is_in_impulse ? 0 : step->last_step);
}

/* The time scale of the regularising mobilities in slip.c. With bodies it follows the flow, so that
 * dt_share does not change the problem. A numeric dt or save_dt caps it. */
static double regularising_time(const fsi_structure_step *step)
{
    return has_bodies(step) ? regularising_share * step->stable_step : step->it.gamma;
}

void fsi_begin_structure_step(fsi_structure_step *step)
{
    fsi_iteration *it = &step->it;
    fsi_system *system = it->system;
    const fsi_step_points *now = &system->now;
    const bool is_first = step->last_step == 0;
    step->bdf = fsi_next_bdf(step, now->dt);
    it->gamma = step->bdf.gamma;
    if (is_first)
        fsi_interpolate_at(&system->coupling, now->X, system->fluid.u, it->velocity);
    for (long i = 0; i < 2 * now->n; i++) {
        const double travel = is_first ? now->dt * it->velocity[i]
                                       : now->dt / step->last_step * (now->X[i] - now->X_old[i]);
        now->X_guess[i] = now->X[i] + travel;
        it->base[i] = fsi_bdf_base(step->bdf, now->X[i], now->X_old[i]);
    }
    FSI_EACH_PART (part, &system->structure)
        if (part->kind->predict)
            part->kind->predict(part, now, step->bdf);
    fsi_set_slip(&it->slip, &system->fluid, now->X_guess, regularising_time(step));
}

static double cost_of_iteration(const fsi_iteration *it)
{
    return fsi_cost_of_preconditioning(it->preconditioner) +
           OPERATIONS_PER_ROW * (double)it->set.count;
}

/* The factor is also renewed once the iterations that its age has wasted would have paid for that.
 */
static fsi_status linearise(fsi_ctx *ctx, fsi_structure_step *step, fsi_step_outcome *outcome)
{
    fsi_iteration *it = &step->it;
    fsi_preconditioner *p = it->preconditioner;
    const fsi_step_points *now = &it->system->now;
    const fsi_grid *grid = &it->system->fluid.grid;
    const bool knows_tensions =
        step->last_step > 0 && !(has_bodies(step) && step->steps_taken < STEPS_OF_IMPULSE);
    fsi_gather_rows(&it->set, (fsi_linearisation){now, now->X_guess, &step->bdf,
                                                  knows_tensions ? step->last_multipliers : NULL});
    if (it->set.count == 0)
        return FSI_OK;
    const double price =
        fsi_cost_of_renewal(p) /
        (cost_of_iteration(it) + OPERATIONS_PER_SOLVED_CELL * (double)(grid->nx * grid->ny));
    if (step->last_step == 0 || step->wasted >= fmax(least_waste, price) ||
        fsi_is_out_of_date(p, now->X_guess, it->gamma)) {
        FSI_TRY(fsi_renew_preconditioner(ctx, p, now->X_guess, it->gamma, regularising_time(step)));
        outcome->operations += fsi_cost_of_renewal(p);
        step->fewest = FSI_HUGE;
        step->wasted = 0;
    }
    FSI_TRY(fsi_follow_transient_rows(ctx, p));
    fsi_rescale_preconditioner(p, it->gamma);
    return FSI_OK;
}

/* Bodies' multipliers are extrapolated, which keeps smooth forces second order after one iteration.
 */
static double guess_multiplier(const fsi_structure_step *step, long r)
{
    const fsi_constraint_row *row = &step->it.set.rows[r];
    if (row->is_transient)
        return row->guess;
    if (fsi_is_soft(step->it.preconditioner, r))
        return row->strain / row->compliance;
    if (step->bdf.ratio == 0)
        return 0;
    const double last = step->last_multipliers[r];
    return has_bodies(step) && step->steps_taken > STEPS_OF_IMPULSE
               ? last + step->persistence * step->bdf.ratio * (last - step->earlier_multipliers[r])
               : last;
}

fsi_status fsi_guess_row_forces(fsi_ctx *ctx, fsi_structure_step *step, fsi_step_outcome *outcome)
{
    const fsi_iteration *it = &step->it;
    const fsi_step_points *now = &it->system->now;
    FSI_TRY(linearise(ctx, step, outcome));
    fsi_zero(FSI_POSE_SIZE * it->set.n_frames, it->unknowns);
    for (long r = 0; r < it->set.count; r++)
        it->lambda[r] = guess_multiplier(step, r);
    fsi_zero(2 * now->n, step->guessed_forces);
    fsi_add_row_forces(&it->set, it->lambda, -1 / now->spacing, step->guessed_forces);
    return FSI_OK;
}

/* The force at the end of a step lies on the line through those in the middles of the last two:
 * f⁺ = f_mid + w (f_mid − f_last_mid). For the inertia of the fluid, that turns the midpoint rule
 * into the backward difference, so the structure meets the same equations under both steppers. */
static double mid_weight(fsi_bdf bdf)
{
    return bdf.ratio / (1 + bdf.ratio);
}

void fsi_add_mid_forces(const fsi_structure_step *step, double *F)
{
    const double w = mid_weight(step->bdf);
    for (long i = 0; i < 2 * step->it.system->now.n; i++)
        F[i] += (step->guessed_forces[i] + w * step->mid_forces[i]) / (1 + w);
}

static double force_size(const fsi_iteration *it, const double *forces)
{
    return it->system->now.spacing * sqrt(fsi_dot(2 * it->system->now.n, forces, forces));
}

static double tolerance_of(const fsi_structure_step *step, double speed)
{
    const fsi_iteration *it = &step->it;
    const double scale = speed * it->system->now.dt / it->gamma;
    if (!has_bodies(step))
        return of_speed * scale;
    const double force = fmax(step->usual_force, force_size(it, step->guessed_forces));
    const double by_force = of_force * it->gamma * fsi_own_mobility(it->preconditioner) * force;
    return fmax(least_of_speed * scale, step->tightening * fmin(of_speed * scale, by_force));
}

static fsi_solved_rows solution_of(const fsi_structure_step *step)
{
    const fsi_iteration *it = &step->it;
    for (long k = 0; k < FSI_POSE_SIZE * it->set.n_frames; k++)
        step->pose_changes[k] = -it->unknowns[k];
    return (fsi_solved_rows){step->bdf, it->set.rows, it->lambda, step->pose_changes, it->velocity};
}

static bool iterate(fsi_structure_step *step, double tolerance, fsi_step_outcome *outcome)
{
    const fsi_iteration_result result = fsi_iterate(&step->it, tolerance);
    const double iterations = (double)result.iterations;
    outcome->solves += result.iterations;
    outcome->has_stalled =
        !result.has_converged && fsi_all_finite(step->it.set.count, step->it.lambda);
    outcome->operations += (iterations + 1) * cost_of_iteration(&step->it);
    step->fewest = fmin(step->fewest, iterations);
    step->wasted += result.has_converged ? fmax(0, iterations - step->fewest - 1) : FSI_HUGE;
    return result.has_converged;
}

static bool wants_other_rows(const fsi_structure_step *step, int round)
{
    const fsi_row_set *set = &step->it.set;
    const fsi_solved_rows all = solution_of(step);
    bool wants = false;
    for (long k = 0; round < MOST_ROUNDS && k < set->structure->n_parts; k++) {
        fsi_part *part = &step->it.system->structure.parts[k];
        if (part->kind->revise) {
            const fsi_solved_rows own = fsi_share_of_part(set, k, all);
            wants |= part->kind->revise(part, &own, round >= MOST_ROUNDS_THAT_ADD);
        }
    }
    return wants;
}

static fsi_status solve_rows(fsi_ctx *ctx, fsi_structure_step *step, double speed,
                             fsi_step_outcome *outcome)
{
    const fsi_iteration *it = &step->it;
    const double tolerance = tolerance_of(step, speed);
    outcome->is_sound = iterate(step, tolerance, outcome);
    for (int round = 0; outcome->is_sound && wants_other_rows(step, round); round++) {
        FSI_TRY(linearise(ctx, step, outcome));
        for (long r = 0; r < it->set.count; r++)
            it->lambda[r] = it->set.rows[r].is_transient ? it->set.rows[r].guess : it->lambda[r];
        fsi_apply_multipliers(it);
        outcome->solves++;
        outcome->is_sound = iterate(step, tolerance, outcome);
    }
    return FSI_OK;
}

/* X⁺ = X̂ + γ V. False if a point has blown up. */
static bool move_points(const fsi_structure_step *step)
{
    const fsi_iteration *it = &step->it;
    const fsi_step_points *now = &it->system->now;
    const double limit = fsi_farthest_move(it->system);
    for (long i = 0; i < 2 * now->n; i++) {
        if (!step->moves_point[i / 2])
            continue;
        now->X_new[i] = it->base[i] + it->gamma * it->velocity[i];
        if (!(fabs(now->X_new[i] - now->X[i]) < limit))
            return false;
    }
    return true;
}

/* The fluid's force gets the correction too, since the pressure is found from it. */
static void spread_correction(const fsi_structure_step *step, double share)
{
    const fsi_iteration *it = &step->it;
    fsi_system *system = it->system;
    for (long i = 0; i < 2 * system->now.n; i++) {
        it->trial_forces[i] = share * (it->row_forces[i] - step->guessed_forces[i]);
        system->loads.F[i] += it->row_forces[i] - step->guessed_forces[i];
    }
    fsi_spread_from_markers(it, it->trial_forces, system->fluid.f);
    fsi_fold_ghosts(&system->fluid.grid, system->fluid.f); /* or they would act in the next step */
}

fsi_status fsi_solve_structure(fsi_ctx *ctx, fsi_structure_step *step, double speed, double span,
                               fsi_step_outcome *outcome)
{
    const fsi_iteration *it = &step->it;
    fsi_system *system = it->system;
    const long size = 2 * system->now.n;
    fsi_copy(size, step->guessed_forces, it->row_forces);
    fsi_axpy(size, 1, step->guessed_forces, system->loads.F);
    fsi_interpolate_to_markers(it, system->fluid.u, it->velocity);
    fsi_add_slip(&it->slip, system->loads.F, system->now.spacing, it->velocity);
    if (it->set.count > 0) {
        FSI_TRY(solve_rows(ctx, step, speed, outcome));
        spread_correction(step, it->gamma / span);
    }
    outcome->is_sound = outcome->is_sound && move_points(step);
    return FSI_OK;
}

static bool has_transient_rows(const fsi_row_set *set)
{
    for (long r = 0; r < set->count; r++)
        if (set->rows[r].is_transient)
            return true;
    return false;
}

/* The multipliers that balance a contact must stay as they are, like its own, or the fluid would
 * get the difference. So none is extrapolated in the two steps after a contact. */
static void remember_forces(fsi_structure_step *step)
{
    const fsi_step_points *now = &step->it.system->now;
    const double w = mid_weight(step->bdf), *forces = step->it.row_forces;
    double products = 0, squares = 0;
    for (long i = 0; i < 2 * now->n; i++) {
        const double rate = (forces[i] - step->last_forces[i]) / now->dt;
        products += rate * step->force_rates[i];
        squares += step->force_rates[i] * step->force_rates[i];
        step->force_rates[i] = rate;
        step->last_forces[i] = forces[i];
        step->mid_forces[i] = (forces[i] + w * step->mid_forces[i]) / (1 + w);
    }
    step->persistence = products > 0 ? fmin(1, products / squares) : 0;
    if (has_transient_rows(&step->it.set)) {
        step->persistence = 0;
        fsi_zero(2 * now->n, step->force_rates);
    }

    step->usual_force = step->bdf.ratio == 0
                            ? 0
                            : fmax(force_memory * step->usual_force, force_size(&step->it, forces));
}

fsi_solved_rows fsi_accept_structure_step(fsi_structure_step *step)
{
    const fsi_iteration *it = &step->it;
    if (has_bodies(step))
        remember_forces(step);
    fsi_copy(it->set.count, step->last_multipliers, step->earlier_multipliers);
    fsi_copy(it->set.count, it->lambda, step->last_multipliers);
    step->steps_taken++;
    step->last_step = it->system->now.dt;
    return solution_of(step);
}

void fsi_forget_steps(fsi_structure_step *step)
{
    step->last_step = step->steps_taken = 0;
}

static fsi_state_list list_state(const fsi_structure_step *step)
{
    const fsi_step_points *now = &step->it.system->now;
    fsi_state_list list = {0};
    fsi_list_array(&list, "implicit/points", fsi_view(now->X_old, now->n, 2));
    fsi_list_array(&list, "implicit/tensions",
                   fsi_view(step->last_multipliers, step->it.set.room, 1));
    if (!has_bodies(step))
        return list;
    fsi_list_array(&list, "of_bodies/earlier_multipliers",
                   fsi_view(step->earlier_multipliers, step->it.set.room, 1));
    fsi_list_array(&list, "of_bodies/mid_forces", fsi_view(step->mid_forces, now->n, 2));
    fsi_list_array(&list, "of_bodies/last_forces", fsi_view(step->last_forces, now->n, 2));
    fsi_list_array(&list, "of_bodies/force_rates", fsi_view(step->force_rates, now->n, 2));
    fsi_list_array(&list, "of_bodies/persistence", fsi_view(&step->persistence, 1, 1));
    fsi_list_array(&list, "of_bodies/steps_taken", fsi_view(&step->steps_taken, 1, 1));
    fsi_list_array(&list, "of_bodies/usual_force", fsi_view(&step->usual_force, 1, 1));
    return list;
}

fsi_status fsi_save_structure_step(fsi_ctx *ctx, fsi_structure_step *step, fsi_store *store)
{
    const fsi_state_list list = list_state(step);
    double *const numbers[] = {&step->last_step, &step->fewest, &step->wasted};
    fsi_save_state(&list, store);
    fsi_save_numbers(store, "implicit/memory", FSI_COUNT(numbers), numbers);
    return fsi_save_preconditioner(ctx, step->it.preconditioner, store);
}

fsi_status fsi_restore_structure_step(fsi_ctx *ctx, fsi_structure_step *step,
                                      const fsi_store *store)
{
    const fsi_state_list list = list_state(step);
    double *const numbers[] = {&step->last_step, &step->fewest, &step->wasted};
    FSI_TRY(fsi_restore_state(ctx, &list, store));
    FSI_TRY(fsi_restore_numbers(ctx, store, "implicit/memory", FSI_COUNT(numbers), numbers));
    return fsi_restore_preconditioner(ctx, step->it.preconditioner, store);
}
