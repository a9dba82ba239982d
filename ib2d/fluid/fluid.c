#include "ib2d/fluid/fluid.h"

/* Less work than this does not repay waking a thread. */
enum { CELLS_PER_WORKER = 8192, ROWS_PER_WORKER = 8 };

static const struct {
    fsi_boundary x, y;
    const fsi_fluid_solver *solver;
} solvers[] = {{FSI_PERIODIC, FSI_PERIODIC, &fsi_periodic_solver}};

static const fsi_fluid_solver *solver_for(const fsi_grid *grid)
{
    for (long k = 0; k < FSI_COUNT(solvers); k++)
        if (solvers[k].x == grid->boundary[0] && solvers[k].y == grid->boundary[1])
            return solvers[k].solver;
    return NULL;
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
                       .workers = (int)fsi_max(1, workers),
                       .solver = solver_for(&grid)};
    if (!out->solver)
        return FSI_REFUSE(ctx, "no solver has this pair of boundaries; choose another");
    for (int c = 0; c < 2; c++) {
        FSI_NEW_FIELD(ctx, &grid, out->u[c]);
        FSI_NEW_FIELD(ctx, &grid, out->half[c]);
        FSI_NEW_FIELD(ctx, &grid, out->f[c]);
    }
    return out->solver->prepare(ctx, out);
}
