#include "ib2d/steppers/explicit.h"

#include "ib2d/fluid/fluid.h"
#include "shared/parallel.h"

fsi_status fsi_explicit_new(fsi_ctx *ctx, fsi_system *system, const fsi_outer_forces *outer,
                            bool steps_are_equal, fsi_explicit *out)
{
    *out = (fsi_explicit){.system = system, .outer = outer, .steps_are_equal = steps_are_equal};
    FSI_NEW(ctx, out->velocity, 2 * system->now.n);
    return FSI_OK;
}

typedef struct {
    const fsi_explicit *stepper;
    long too_fast; /* coordinates that have blown up */
} motion;

FSI_VECTORISED static void predict_share(void *data, fsi_share share)
{
    const fsi_explicit *stepper = ((const motion *)data)->stepper;
    const fsi_moment *now = &stepper->system->now;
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
    const fsi_moment *now = &m->stepper->system->now;
    const fsi_loads *loads = &m->stepper->system->loads;
    const double dt = now->dt, limit = fsi_farthest_move(m->stepper->system) / dt,
                 *of_fluid = m->stepper->velocity;
    long too_fast = 0;
#pragma omp simd reduction(+ : too_fast)
    for (long i = share.begin; i < share.end; i++) {
        const double velocity = of_fluid[i] + (loads->seepage[i] + loads->slip[i]);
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
    const fsi_moment *now = &stepper->system->now;
    const double middle = now->time + dt / 2;
    return (fsi_step_times){.dt = dt,
                            .gamma = dt / 2,
                            .force_time = middle,
                            .hook_time = stepper->system->fixed_step > 0 ? now->time : middle,
                            .lag = stepper->steps_are_equal ? dt : fsi_lag_before(now, middle, dt)};
}

fsi_status fsi_try_explicit_step(fsi_ctx *ctx, const fsi_explicit *stepper, double dt,
                                 bool *is_sound)
{
    fsi_system *system = stepper->system;
    fsi_open_step(system, times_of(stepper, dt));
    predict_half_step(stepper);
    FSI_TRY(fsi_gather_forces(ctx, system, stepper->outer, NULL));
    fsi_coupling_locate(&system->coupling, system->now.H);
    fsi_spread(&system->coupling, system->loads.F, system->loads.weight, system->fluid.f);
    *is_sound = fsi_carry_concentration(system) && fsi_fluid_midpoint_step(&system->fluid) &&
                move_points(stepper);
    return FSI_OK;
}

void fsi_accept_explicit_step(const fsi_explicit *stepper)
{
    fsi_accept_step(stepper->system, NULL, NULL, (fsi_bdf){0});
}
