#include "ib2d/steppers/implicit.h"

#include "ib2d/fluid/fluid.h"
#include "ib2d/steppers/multipliers.h"
#include "shared/numerics/bdf.h"
#include "shared/parallel.h"

/* The error allowed in a velocity, as a share of the fastest. What is left shows as jitter in the
 * forces, so rigid bodies, whose forces are what is wanted of them, get less. */
static const double tolerance = 5e-3, tolerance_with_frames = 1e-3;
static const double most_gamma_change = 1.4; /* factor, that a rescaled factor still serves */
static const double least_waste = 9;         /* iterations beyond the fewest, before a renewal */
enum { OPERATIONS_PER_ROW = 40, OPERATIONS_PER_SOLVED_CELL = 12 };

struct fsi_implicit {
    fsi_system *system;
    const fsi_outer_forces *outer;
    fsi_multipliers tensions;
    double last_step;      /* 0 if there is no earlier state */
    double fewest, wasted; /* iterations with the present factor */
    fsi_bdf bdf;
    double *earlier[2], *start[2], *base[2]; /* the flow a step ago, now, and û */
    double *base_points, *last_tensions;
};

const char *fsi_why_not_implicit(const fsi_system *system)
{
    if (!system->fluid.grid.scheme->staggered)
        return "needs scheme = conservative";
    FSI_EACH_PART (part, &system->structure)
        if (part->kind->beyond_implicit)
            return part->kind->beyond_implicit;
    return NULL;
}

fsi_status fsi_implicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            fsi_implicit **out)
{
    fsi_implicit *s;
    FSI_NEW(ctx, s, 1);
    s->system = system;
    s->outer = outer;
    FSI_TRY(fsi_multipliers_new(ctx, system, &s->tensions));
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, s->earlier));
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, s->start));
    FSI_TRY(fsi_new_vector_field(ctx, &system->fluid.grid, s->base));
    FSI_NEW(ctx, s->base_points, 2 * system->now.n);
    FSI_NEW(ctx, s->last_tensions, s->tensions.set.room);
    *out = s;
    return FSI_OK;
}

typedef struct {
    const fsi_implicit *implicit;
    const fsi_fluid *fluid;
} extrapolation;

/* Advection and the explicit forces see the guess of the new flow, in both u and half. */
FSI_VECTORISED static void extrapolate_rows(void *data, fsi_share share)
{
    const fsi_implicit *s = ((const extrapolation *)data)->implicit;
    const fsi_fluid *fluid = ((const extrapolation *)data)->fluid;
    const fsi_bdf bdf = s->bdf;
    const long stride = fluid->grid.stride, begin = (share.begin - 1) * stride - 1,
               end = (share.end - 1) * stride - 1;
    for (int c = 0; c < 2; c++) {
        double *u = fluid->u[c], *half = fluid->carrier[c], *start = s->start[c],
               *base = s->base[c];
        const double *earlier = s->earlier[c];
#pragma omp simd
        for (long k = begin; k < end; k++) {
            start[k] = u[k];
            base[k] = fsi_bdf_base(bdf, u[k], earlier[k]);
            u[k] = half[k] = fsi_bdf_guess(bdf, u[k], earlier[k]);
        }
    }
}

static void extrapolate(fsi_implicit *s, fsi_system *system)
{
    const fsi_moment *now = &system->now;
    const bool is_first = s->last_step == 0;
    if (is_first)
        fsi_interpolate_at(&system->coupling, now->X, system->fluid.u, s->tensions.velocity);
    for (long i = 0; i < 2 * now->n; i++) {
        now->H[i] = is_first ? now->X[i] + now->dt * s->tensions.velocity[i]
                             : fsi_bdf_guess(s->bdf, now->X[i], now->X_old[i]);
        s->base_points[i] = fsi_bdf_base(s->bdf, now->X[i], now->X_old[i]);
    }
    fsi_parallel(system->fluid.workers, system->fluid.grid.ny + 2, extrapolate_rows,
                 &(extrapolation){s, &system->fluid});
}

static double cost_of_iteration(const fsi_implicit *s)
{
    return fsi_cost_of_preconditioning(s->tensions.preconditioner) +
           OPERATIONS_PER_ROW * (double)s->tensions.set.count;
}

/* The factor is renewed once the iterations that its age has wasted would have paid for that. */
static fsi_status ready_preconditioner(fsi_ctx *ctx, fsi_implicit *s, const fsi_grid *grid,
                                       double *operations)
{
    fsi_preconditioner *p = s->tensions.preconditioner;
    const double change = fsi_factored_gamma(p) / s->bdf.gamma,
                 price = fsi_cost_of_renewal(p) /
                         (cost_of_iteration(s) +
                          OPERATIONS_PER_SOLVED_CELL * (double)(grid->nx * grid->ny));
    const bool is_stale = s->last_step == 0 || change > most_gamma_change ||
                          change < 1 / most_gamma_change || fsi_has_bent(p);
    if (is_stale || s->wasted >= fmax(least_waste, price)) {
        FSI_TRY(fsi_renew_preconditioner(ctx, p, s->bdf.gamma));
        *operations += fsi_cost_of_renewal(p);
        s->fewest = FSI_HUGE;
        s->wasted = 0;
    }
    fsi_rescale_preconditioner(p, s->bdf.gamma);
    return FSI_OK;
}

/* The flow, and the velocity of the points, if the tensions stay as they were. */
static bool solve_for_guess(const fsi_implicit *s, fsi_system *system)
{
    const fsi_multipliers *t = &s->tensions;
    for (long r = 0; r < t->set.count; r++)
        t->lambda[r] = fsi_is_soft(t->preconditioner, r)
                           ? t->set.rows[r].strain / t->set.rows[r].compliance
                       : s->last_step > 0 ? s->last_tensions[r]
                                          : 0;
    fsi_add_row_forces(&t->set, t->lambda, -1 / system->now.spacing, system->loads.F);
    fsi_coupling_locate(&system->coupling, system->now.H);
    fsi_spread(&system->coupling, system->loads.F, system->loads.weight, system->fluid.f);
    const bool is_sound = fsi_fluid_backward_step(&system->fluid, s->base);
    fsi_interpolate(&system->coupling, system->fluid.u, s->tensions.velocity);
    return is_sound;
}

static bool iterate(fsi_implicit *s, fsi_system *system, double speed, fsi_step_outcome *out)
{
    const long result = fsi_solve_multipliers(
                   &s->tensions, system, s->base_points,
                   (s->tensions.set.n_frames > 0 ? tolerance_with_frames : tolerance) * speed),
               iterations = result < 0 ? -1 - result : result;
    out->solves += iterations;
    out->operations += (double)(iterations + 1) * cost_of_iteration(s);
    s->fewest = fmin(s->fewest, (double)iterations);
    s->wasted += result < 0 ? FSI_HUGE : fmax(0, (double)iterations - s->fewest - 1);
    return result >= 0;
}

/* X⁺ = X̂ + γ I u. False if a point has blown up. */
static bool move_points(const fsi_implicit *s, const fsi_moment *now)
{
    const double limit = fsi_farthest_move(s->system);
    for (long i = 0; i < 2 * now->n; i++) {
        now->X_new[i] = s->base_points[i] + s->bdf.gamma * s->tensions.velocity[i];
        if (!(fabs(now->X_new[i] - now->X[i]) < limit))
            return false;
    }
    return true;
}

fsi_status fsi_try_implicit_step(fsi_ctx *ctx, fsi_implicit *s, double dt, double speed,
                                 fsi_step_outcome *out)
{
    fsi_system *system = s->system;
    const fsi_moment *now = &system->now;
    const double end = now->time + dt;
    *out = (fsi_step_outcome){.solves = 1};
    s->bdf = fsi_bdf_of(dt, s->last_step);
    fsi_open_step(system,
                  (fsi_step_times){dt, s->bdf.gamma, end, end, fsi_lag_before(now, end, dt)});
    if (!fsi_carry_concentration(system))
        return FSI_OK;
    extrapolate(s, system);
    FSI_TRY(fsi_gather_forces(ctx, system, s->outer, fsi_is_all_in_rows));
    fsi_gather_rows(
        &s->tensions.set,
        (fsi_linearisation){now, now->H, &s->bdf, s->last_step > 0 ? s->last_tensions : NULL});
    const bool has_rows = s->tensions.set.count > 0;
    if (has_rows)
        FSI_TRY(ready_preconditioner(ctx, s, &system->fluid.grid, &out->operations));
    out->is_sound = solve_for_guess(s, system) && (!has_rows || iterate(s, system, speed, out)) &&
                    move_points(s, now);
    return FSI_OK;
}

void fsi_accept_implicit_step(fsi_implicit *s)
{
    const fsi_multipliers *t = &s->tensions;
    const fsi_moment *now = &s->system->now;
    for (int c = 0; c < 2; c++) {
        double *spare = s->earlier[c];
        s->earlier[c] = s->start[c];
        s->start[c] = spare;
    }
    fsi_copy(2 * now->n, now->X_new, now->H); /* where the forces turned out to be */
    fsi_copy(t->set.count, t->lambda, s->last_tensions);
    s->last_step = now->dt;
    fsi_accept_step(s->system, &t->set, t->lambda, s->bdf);
}

void fsi_forget_steps(fsi_implicit *s)
{
    s->last_step = 0;
}

long fsi_count_rows(const fsi_implicit *s)
{
    return s->tensions.set.room;
}

static fsi_state_list list_state(const fsi_implicit *s)
{
    const fsi_grid *grid = &s->system->fluid.grid;
    fsi_state_list list = {0};
    fsi_list_array(&list, "implicit/u", fsi_whole_field(grid, s->earlier[0]));
    fsi_list_array(&list, "implicit/v", fsi_whole_field(grid, s->earlier[1]));
    fsi_list_array(&list, "implicit/points", fsi_view(s->system->now.X_old, s->system->now.n, 2));
    fsi_list_array(&list, "implicit/tensions", fsi_view(s->last_tensions, s->tensions.set.room, 1));
    return list;
}

fsi_status fsi_save_implicit(fsi_ctx *ctx, fsi_implicit *s, fsi_store *store)
{
    const fsi_state_list list = list_state(s);
    fsi_save_state(&list, store);
    fsi_save_numbers(store, "implicit/memory", 3,
                     (double *[]){&s->last_step, &s->fewest, &s->wasted});
    return fsi_save_preconditioner(ctx, s->tensions.preconditioner, store);
}

fsi_status fsi_restore_implicit(fsi_ctx *ctx, fsi_implicit *s, const fsi_store *store)
{
    const fsi_state_list list = list_state(s);
    FSI_TRY(fsi_restore_state(ctx, &list, store));
    FSI_TRY(fsi_restore_numbers(ctx, store, "implicit/memory", 3,
                                (double *[]){&s->last_step, &s->fewest, &s->wasted}));
    return fsi_restore_preconditioner(ctx, s->tensions.preconditioner, store);
}
