#include "ib2d/step/simulation.h"

#include "ib2d/case/settings.h"
#include "ib2d/case/structure.h"
#include "ib2d/fibres/fibres.h"
#include "ib2d/fluid/fluid.h"
#include "shared/parallel.h"

enum { BYTES_PER_CELL = 64, BYTES_PER_POINT = 320 };

static fsi_status start_points(fsi_ctx *ctx, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    const long n = sim->structure.n_points;
    fsi_moment *now = &sim->now;
    fsi_loads *loads = &sim->loads;
    *now = (fsi_moment){.n = n,
                        .box = {grid->lx, grid->ly},
                        .spacing = fmin(grid->dx, grid->dy) / 2,
                        .dt = sim->fluid.dt};
    double **const vectors[] = {&now->X,         &now->H,      &now->H_old,   &loads->F,
                                &loads->seepage, &loads->slip, &sim->velocity};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], 2 * n);
    FSI_NEW(ctx, loads->weight, n);
    fsi_copy(2 * n, sim->structure.points, now->X);
    fsi_copy(2 * n, now->X, now->H);
    fsi_point_weights(fsi_find_fibre(&sim->structure, &fsi_links), now, now->X, loads->weight);
    return fsi_coupling_new(ctx, grid, grid->scheme, n, &sim->coupling);
}

static fsi_status start_flow(fsi_ctx *ctx, const fsi_options *options, long series, fsi_sim *sim)
{
    const fsi_grid *grid = &sim->fluid.grid;
    if (fsi_on(options, OPT_CONCENTRATION))
        FSI_TRY(fsi_scalar_new(ctx, options, sim->folder, grid, &sim->structure, &sim->scalar));
    FSI_TRY(fsi_read_initial_flow(ctx, options, sim->folder, grid, series, &sim->initial_flow));
    fsi_start_flow(&sim->initial_flow, &sim->fluid);
    return fsi_forcing_new(ctx, options, sim->folder, &sim->initial_flow, &sim->fluid,
                           &sim->forcing);
}

static fsi_status start_fibres(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_surroundings around = {options, &sim->fluid, &sim->hooks.laws};
    FSI_TRY(fsi_drive_new(ctx, options, &sim->structure, &sim->drive));
    FSI_EACH_FIBRE (fibre, &sim->structure)
        if (fibre->model->start)
            FSI_TRY(fibre->model->start(ctx, &around, fibre));
    return FSI_OK;
}

static fsi_status start_hooks(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim)
{
    const fsi_hook_scene scene = {&sim->structure,
                                  &sim->now,
                                  &sim->fluid,
                                  {sim->forcing.buoyancy[0], sim->forcing.buoyancy[1]}};
    FSI_TRY(fsi_hooks_start(ctx, options, sim->folder, scene, &sim->hooks));
    sim->start_time = sim->now.time;
    return FSI_OK;
}

fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out)
{
    static const fsi_option required[] = {OPT_MU, OPT_RHO, OPT_DT};
    fsi_sim *sim;
    fsi_grid grid;
    for (long k = 0; k < FSI_COUNT(required); k++)
        FSI_TRY(fsi_require(ctx, options, required[k], folder));
    FSI_TRY(fsi_case_grid(ctx, options, folder, &grid));
    FSI_TRY(fsi_check_memory(ctx,
                             BYTES_PER_CELL * (double)(grid.nx * grid.ny) +
                                 BYTES_PER_POINT * fsi_real(options, OPT_POINTS),
                             "the simulation"));
    FSI_NEW(ctx, sim, 1);
    sim->folder = folder;
    FSI_TRY(fsi_structure_load(ctx, options, folder, series, &sim->structure));
    FSI_TRY(fsi_fluid_new(ctx, grid, fsi_real(options, OPT_MU), fsi_real(options, OPT_RHO),
                          fsi_real(options, OPT_DT), &sim->fluid));
    FSI_TRY(start_points(ctx, sim));
    FSI_TRY(start_flow(ctx, options, series, sim));
    FSI_TRY(start_fibres(ctx, options, sim));
    FSI_TRY(start_hooks(ctx, options, sim));
    sim->fluid.solver->accept_velocity(&sim->fluid);
    *out = sim;
    return FSI_OK;
}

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
    double *H = sim->now.H_old;
    sim->now.H_old = sim->now.H;
    sim->now.H = H;
    fsi_interpolate_at(&sim->coupling, sim->now.X, sim->fluid.u, sim->velocity);
    fsi_parallel(sim->coupling.workers, 2 * sim->now.n, predict_share, sim);
}

/* Stages 2 to 4. */
static fsi_status apply_forces(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_drive_structure(&sim->drive, sim->now.time);
    FSI_TRY(fsi_hook_updates(ctx, &sim->hooks));
    fsi_zero(2 * sim->now.n, sim->loads.F);
    FSI_EACH_FIBRE (fibre, &sim->structure)
        if (fibre->model->force)
            FSI_TRY(fibre->model->force(ctx, fibre, &sim->now, &sim->loads));
    fsi_force_fluid(&sim->forcing, sim->scalar.C, sim->now.time, &sim->fluid);
    FSI_TRY(fsi_hook_external_force(ctx, &sim->hooks));
    fsi_coupling_locate(&sim->coupling, sim->now.H);
    fsi_spread(&sim->coupling, sim->loads.F, sim->loads.weight, sim->fluid.f);
    return FSI_OK;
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
    const double dt = sim->fluid.dt, limit = fmin(sim->now.box[0], sim->now.box[1]) / (4 * dt);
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
    fsi_interpolate(&sim->coupling, sim->fluid.half, sim->velocity);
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
    return sim->fluid.solver->step(&sim->fluid) && move_points(sim);
}

/* Stage 8: ghost masses, bonds and tracers follow. */
static void commit(fsi_sim *sim)
{
    FSI_EACH_FIBRE (fibre, &sim->structure)
        if (fibre->model->commit)
            fibre->model->commit(fibre, &sim->now);
    sim->now.time += sim->now.dt;
    sim->now.step++;
}

fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim)
{
    const fsi_moment *now = &sim->now;
    predict_half_step(sim);
    FSI_TRY(apply_forces(ctx, sim));
    if (!advance(sim))
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g); lower dt, which is %g",
                        sim->folder, now->step + 1, now->time + now->dt, now->dt);
    commit(sim);
    return FSI_OK;
}
