#include "ib2d/steppers/explicit.h"

#include "ib2d/fluid/fluid.h"
#include "shared/parallel.h"

fsi_status fsi_explicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            fsi_explicit *out)
{
    *out = (fsi_explicit){.system = system, .outer = outer};
    FSI_NEW(ctx, out->velocity, 2 * system->now.n);
    FSI_NEW(ctx, out->mid_forces, system->structure.n_assemblies > 0 ? 2 * system->now.n : 0);
    return FSI_OK;
}

typedef struct {
    const fsi_explicit *stepper;
    long too_fast; /* coordinates that have blown up */
} motion;

FSI_VECTORISED static void predict_share(void *data, fsi_share share)
{
    const fsi_explicit *stepper = ((const motion *)data)->stepper;
    const fsi_step_points *now = &stepper->system->now;
    const double half = now->dt / 2, *seepage = stepper->system->loads.seepage;
#pragma omp simd
    for (long i = share.begin; i < share.end; i++)
        now->H[i] = now->X[i] + half * (stepper->velocity[i] + seepage[i]);
}

/* H = X + ½Δt (u(X) + seepage) */
static void predict_half_step(const fsi_explicit *stepper)
{
    const fsi_system *system = stepper->system;
    fsi_interpolate_at(&system->coupling, system->now.X, system->fluid.u, stepper->velocity);
    fsi_parallel(system->coupling.workers, 2 * system->now.n, predict_share, &(motion){stepper, 0});
}

FSI_VECTORISED static void move_share(void *data, fsi_share share)
{
    motion *m = data;
    const fsi_step_points *now = &m->stepper->system->now;
    const fsi_loads *loads = &m->stepper->system->loads;
    const double dt = now->dt, limit = fsi_farthest_move(m->stepper->system) / dt,
                 *of_fluid = m->stepper->velocity;
    long too_fast = 0;
#pragma omp simd reduction(+ : too_fast)
    for (long i = share.begin; i < share.end; i++) {
        const double velocity = of_fluid[i] + (loads->seepage[i] + loads->porous_velocity[i]);
        too_fast += !(fabs(velocity) < limit);
        now->X_new[i] = now->X[i] + dt * velocity;
    }
#pragma omp atomic
    m->too_fast += too_fast;
}

/* X⁺ = X + Δt (u_h(H) + seepage + slip) */
static bool move_points(const fsi_explicit *stepper)
{
    const fsi_system *system = stepper->system;
    motion m = {stepper, 0};
    fsi_interpolate(&system->coupling, system->fluid.carrier, stepper->velocity);
    fsi_parallel(system->coupling.workers, 2 * system->now.n, move_share, &m);
    return m.too_fast == 0;
}

/* With a numeric dt, hooks get the time at the start of the step, as in IB2d. */
static fsi_step_times times_of(const fsi_explicit *stepper, double dt)
{
    const fsi_step_points *now = &stepper->system->now;
    const double middle = now->time + dt / 2;
    return (fsi_step_times){.dt = dt,
                            .gamma = dt / 2,
                            .force_time = middle,
                            .hook_time = stepper->system->fixed_step > 0 ? now->time : middle,
                            .lag = stepper->steps_are_equal ? dt : fsi_lag_before(now, middle, dt)};
}

static void predict_bodies(fsi_structure_step *bodies, const fsi_step_points *now)
{
    fsi_begin_structure_step(bodies);
    for (long i = 0; i < 2 * now->n; i++)
        if (bodies->moves_point[i / 2])
            now->H[i] = (now->X[i] + now->X_guess[i]) / 2;
}

static bool advance_flow(const fsi_explicit *stepper, const double *forces)
{
    fsi_system *system = stepper->system;
    fsi_coupling_locate(&system->coupling, system->now.H);
    if (stepper->bodies)
        fsi_spread_from_markers(&stepper->bodies->it, forces, system->fluid.f);
    else
        fsi_spread(&system->coupling, forces, system->loads.weight, system->fluid.f);
    return fsi_carry_concentration(system) && fsi_fluid_midpoint_step(&system->fluid) &&
           move_points(stepper);
}

static fsi_status advance_with_bodies(fsi_ctx *ctx, const fsi_explicit *stepper, double speed,
                                      fsi_step_outcome *outcome)
{
    fsi_system *system = stepper->system;
    FSI_TRY(fsi_guess_row_forces(ctx, stepper->bodies, outcome));
    fsi_copy(2 * system->now.n, system->loads.F, stepper->mid_forces);
    fsi_add_mid_forces(stepper->bodies, stepper->mid_forces);
    outcome->is_sound = advance_flow(stepper, stepper->mid_forces);
    if (!outcome->is_sound)
        return FSI_OK;
    fsi_coupling_locate(&system->coupling, system->now.X_guess);
    return fsi_solve_structure(ctx, stepper->bodies, speed, system->now.dt, outcome);
}

fsi_status fsi_try_explicit_step(fsi_ctx *ctx, const fsi_explicit *stepper, double dt, double speed,
                                 fsi_step_outcome *outcome)
{
    fsi_system *system = stepper->system;
    *outcome = (fsi_step_outcome){.solves = 2};
    fsi_open_step(system, times_of(stepper, dt));
    predict_half_step(stepper);
    if (stepper->bodies)
        predict_bodies(stepper->bodies, &system->now);
    FSI_TRY(fsi_gather_forces(ctx, system, stepper->outer,
                              stepper->bodies ? &stepper->bodies->it.set : NULL));
    if (stepper->bodies)
        return advance_with_bodies(ctx, stepper, speed, outcome);
    outcome->is_sound = advance_flow(stepper, system->loads.F);
    return FSI_OK;
}

void fsi_accept_explicit_step(const fsi_explicit *stepper)
{
    if (stepper->bodies)
        fsi_accept_step(stepper->system, &stepper->bodies->it.set,
                        fsi_accept_structure_step(stepper->bodies));
    else
        fsi_accept_step(stepper->system, NULL, (fsi_solved_rows){0});
}
