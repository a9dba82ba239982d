#include "ib2d/step/simulation.h"

#include "ib2d/case/case.h"
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"
#include "ib2d/step/forcing.h"
#include "ib2d/step/scalar.h"
#include "shared/parallel.h"

static fsi_status allocate_points(fsi_ctx *ctx, fsi_sim *sim)
{
    double **const vectors[] = {&sim->X,       &sim->H,    &sim->H_old,   &sim->F,
                                &sim->seepage, &sim->slip, &sim->velocity};
    sim->n = sim->structure.n_points;
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], 2 * sim->n);
    FSI_NEW(ctx, sim->weight, sim->n);
    fsi_copy(2 * sim->n, sim->structure.points, sim->X);
    fsi_copy(2 * sim->n, sim->X, sim->H);
    fsi_point_weights(sim, sim->X, sim->weight);
    return fsi_coupling_new(ctx, &sim->fluid.grid, sim->fluid.grid.scheme, sim->n, &sim->coupling);
}

fsi_status fsi_sim_new(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                       fsi_sim **out)
{
    fsi_sim *sim;
    fsi_grid grid;
    for (fsi_option id = OPT_MU; id <= OPT_DT; id++)
        FSI_TRY(fsi_require(ctx, options, id, folder));
    FSI_TRY(fsi_case_grid(ctx, options, folder, &grid));
    FSI_TRY(fsi_check_memory(ctx,
                             64 * (double)(grid.nx * grid.ny) + 320 * fsi_real(options, OPT_POINTS),
                             "the simulation"));
    FSI_NEW(ctx, sim, 1);
    *sim = (fsi_sim){.options = options,
                     .folder = folder,
                     .box = {grid.lx, grid.ly},
                     .spacing = fmin(grid.dx, grid.dy) / 2};
    FSI_TRY(fsi_structure_load(ctx, options, folder, series, &sim->structure));
    FSI_TRY(fsi_fluid_new(ctx, grid, fsi_real(options, OPT_MU), fsi_real(options, OPT_RHO),
                          fsi_real(options, OPT_DT), &sim->fluid));
    FSI_TRY(allocate_points(ctx, sim));
    if (fsi_on(options, OPT_CONCENTRATION))
        FSI_TRY(fsi_scalar_new(ctx, sim));
    FSI_TRY(fsi_forcing_new(ctx, sim, series));
    for (fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (fibre->model->start)
            FSI_TRY(fibre->model->start(ctx, sim, fibre));
    FSI_TRY(fsi_hooks_start(ctx, sim));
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
        sim->H[i] = sim->X[i] + half * (sim->velocity[i] + sim->seepage[i]);
}

/* Stage 1: H = X + ½Δt (u(X) + E) */
static void predict_half_step(fsi_sim *sim)
{
    double *H = sim->H_old;
    sim->H_old = sim->H;
    sim->H = H;
    fsi_interpolate_at(&sim->coupling, sim->X, sim->fluid.u, sim->velocity);
    fsi_parallel(sim->coupling.workers, 2 * sim->n, predict_share, sim);
}

/* Stages 2 to 4. */
static fsi_status apply_forces(fsi_ctx *ctx, fsi_sim *sim)
{
    fsi_drive_structure(sim);
    FSI_TRY(fsi_hook_updates(ctx, sim));
    fsi_zero(2 * sim->n, sim->F);
    for (fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (fibre->model->force)
            FSI_TRY(fibre->model->force(ctx, sim, fibre));
    FSI_TRY(fsi_force_fluid(ctx, sim));
    fsi_coupling_locate(&sim->coupling, sim->H);
    fsi_spread(&sim->coupling, sim->F, sim->weight, sim->fluid.f);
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
    const double dt = sim->fluid.dt, limit = fmin(sim->box[0], sim->box[1]) / (4 * dt);
    long too_fast = 0;
#pragma omp simd reduction(+ : too_fast)
    for (long i = share.begin; i < share.end; i++) {
        const double velocity = sim->velocity[i] + (sim->seepage[i] + sim->slip[i]);
        too_fast += !(fabs(velocity) < limit);
        sim->velocity[i] = sim->X[i] + dt * velocity;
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
    fsi_parallel(sim->coupling.workers, 2 * sim->n, move_share, &m);
    if (m.too_fast > 0)
        return false;
    sim->velocity = sim->X;
    sim->X = moved;
    return true;
}

fsi_status fsi_sim_step(fsi_ctx *ctx, fsi_sim *sim)
{
    predict_half_step(sim);
    FSI_TRY(apply_forces(ctx, sim));
    /* The concentration, stage 9, uses the old u and X and so goes before they change. */
    if ((sim->scalar && !fsi_scalar_step(sim)) || !sim->fluid.solver->step(&sim->fluid) ||
        !move_points(sim))
        return FSI_FAIL(ctx,
                        "%s: the simulation blew up in step %ld (t = %g); lower dt, which is %g",
                        sim->folder, sim->step + 1, sim->time + sim->fluid.dt, sim->fluid.dt);
    for (fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (fibre->model->move)
            fibre->model->move(sim, fibre);
    sim->time += sim->fluid.dt;
    sim->step++;
    return FSI_OK;
}
