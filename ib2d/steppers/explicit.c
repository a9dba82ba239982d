#include "ib2d/steppers/explicit.h"

#include "ib2d/fluid/fluid.h"
#include "shared/parallel.h"

FSI_VECTORISED static void predict_share(void *data, fsi_share share)
{
    const fsi_sim *sim = data;
    const double half = sim->fluid.dt / 2;
#pragma omp simd
    for (long i = share.begin; i < share.end; i++)
        sim->now.H[i] = sim->now.X[i] + half * (sim->velocity[i] + sim->loads.seepage[i]);
}

/* Stage 1: H = X + ½Δt (u(X) + E) */
static void predict_half_step(fsi_sim *sim)
{
    fsi_interpolate_at(&sim->coupling, sim->now.X, sim->fluid.u, sim->velocity);
    fsi_parallel(sim->coupling.workers, 2 * sim->now.n, predict_share, sim);
}

typedef struct {
    const fsi_sim *sim;
    long too_fast;
} motion;

/* The new positions take the place of the velocities, so that a step that fails leaves X alone. */
FSI_VECTORISED static void move_share(void *data, fsi_share share)
{
    motion *m = data;
    const fsi_sim *sim = m->sim;
    const double dt = sim->fluid.dt,
                 limit = fmin(sim->fluid.grid.lx, sim->fluid.grid.ly) / (4 * dt);
    long too_fast = 0;
#pragma omp simd reduction(+ : too_fast)
    for (long i = share.begin; i < share.end; i++) {
        const double velocity = sim->velocity[i] + (sim->loads.seepage[i] + sim->loads.slip[i]);
        too_fast += !(fabs(velocity) < limit);
        sim->velocity[i] = sim->now.X[i] + dt * velocity;
    }
#pragma omp atomic
    m->too_fast += too_fast;
}

/* Stage 7: X += Δt (u_h(H) + E + S). A point that would cross a quarter of the box has blown up. */
static bool move_points(fsi_sim *sim)
{
    motion m = {sim, 0};
    double *moved = sim->velocity;
    fsi_interpolate(&sim->coupling, sim->fluid.carrier, sim->velocity);
    fsi_parallel(sim->coupling.workers, 2 * sim->now.n, move_share, &m);
    if (m.too_fast > 0)
        return false;
    sim->velocity = sim->now.X;
    sim->now.X = moved;
    return true;
}

/* Stages 5 to 7, and 9: the concentration uses the old u and X, so it goes before they change. */
static bool advance(fsi_sim *sim)
{
    if (sim->scalar.C && !fsi_scalar_step(&sim->scalar, &sim->fluid, &sim->now))
        return false;
    return fsi_fluid_midpoint_step(&sim->fluid) && move_points(sim);
}

fsi_status fsi_try_explicit_step(fsi_ctx *ctx, fsi_sim *sim, double dt, double lead, bool *is_sound)
{
    fsi_open_step(sim, dt, dt / 2, sim->now.time + dt / 2);
    predict_half_step(sim);
    FSI_TRY(fsi_gather_forces(ctx, sim, sim->now.time + lead * dt, NULL));
    fsi_coupling_locate(&sim->coupling, sim->now.H);
    fsi_spread(&sim->coupling, sim->loads.F, sim->loads.weight, sim->fluid.f);
    *is_sound = advance(sim);
    return FSI_OK;
}
