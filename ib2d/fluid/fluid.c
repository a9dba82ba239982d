#include "ib2d/fluid/fluid.h"

/* Less work than this does not repay waking a thread. */
enum { CELLS_PER_WORKER = 4096, ROWS_PER_WORKER = 8 };

static const fsi_fluid_solver *solver_for(const fsi_grid *grid)
{
    return fsi_has_boundaries(grid) ? &fsi_bounded_solver : &fsi_periodic_solver;
}

fsi_status fsi_fluid_new(fsi_ctx *ctx, fsi_grid grid, double mu, double rho, double dt,
                         fsi_fluid *out)
{
    const long workers = fsi_min(fsi_min(ctx->threads, grid.ny / ROWS_PER_WORKER),
                                 grid.nx * grid.ny / CELLS_PER_WORKER);
    *out = (fsi_fluid){.grid = grid,
                       .mu = mu,
                       .rho = rho,
                       .dt = dt,
                       .gamma = dt / 2,
                       .workers = (int)fsi_max(1, workers),
                       .solver = solver_for(&grid)};
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &grid, out->u[c]);
        FSI_NEW_FIELD(ctx, &grid, out->carrier[c]);
        FSI_NEW_FIELD(ctx, &grid, out->f[c]);
    }
    return out->solver->prepare(ctx, out);
}

void fsi_fluid_set_step(fsi_fluid *fluid, double dt, double gamma)
{
    const bool changes = gamma != fluid->gamma;
    fluid->dt = dt;
    fluid->gamma = gamma;
    if (changes)
        fluid->solver->retune(fluid);
}

bool fsi_fluid_midpoint_step(fsi_fluid *fluid)
{
    const double dt = fluid->dt;
    const fsi_stage to_half = {.span = dt / 2,
                               .time = fluid->time + dt / 2,
                               .base = fluid->u,
                               .carrier = fluid->u,
                               .result = fluid->carrier};
    const fsi_stage to_end = {.span = dt,
                              .diffusion = dt / 2 * fluid->mu / fluid->rho,
                              .time = fluid->time + dt,
                              .base = fluid->u,
                              .carrier = fluid->carrier,
                              .result = fluid->u};
    return fluid->solver->solve_stage(fluid, &to_half) &&
           fluid->solver->solve_stage(fluid, &to_end);
}

bool fsi_fluid_backward_step(fsi_fluid *fluid, double *const base[2])
{
    const fsi_stage stage = {.span = fluid->gamma,
                             .time = fluid->time + fluid->dt,
                             .base = base,
                             .carrier = fluid->carrier,
                             .result = fluid->u};
    return fluid->solver->solve_stage(fluid, &stage);
}

fsi_status fsi_inviscid_twin(fsi_ctx *ctx, const fsi_fluid *fluid, fsi_fluid *out)
{
    *out = *fluid;
    out->mu = 0;
    out->grid.boundary[0] = out->grid.boundary[1] = FSI_PERIODIC;
    out->solver = &fsi_periodic_solver;
    return out->solver->prepare(ctx, out);
}
