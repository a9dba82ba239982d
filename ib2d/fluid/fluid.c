#include "ib2d/fluid/fluid.h"
#include "ib2d/fluid/differences.h"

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
        FSI_NEW_FIELD(ctx, &grid, out->half[c]);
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

static void rows_around(const fsi_grid *grid, const double *field, long j, const double *rows[3])
{
    for (long k = 0; k < 3; k++)
        rows[k] = fsi_field_row(grid, field, j + k - 1);
}

void fsi_vorticity(const fsi_fluid *fluid, double *out)
{
    const fsi_grid *grid = &fluid->grid;
    const double *u[3];
    for (long j = 0; j < grid->ny; j++) {
        rows_around(grid, fluid->u[0], j, u);
        fsi_curl_row(grid, u, fsi_field_row(grid, fluid->u[1], j), out + j * grid->nx);
    }
}

double fsi_largest_divergence(const fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    const double *v[3];
    double largest = 0;
    for (long j = 0; j < grid->ny; j++) {
        rows_around(grid, fluid->u[1], j, v);
        for (long i = 0; i < grid->nx; i++) {
            const double size =
                fabs(fsi_divergence_at(grid, fsi_field_row(grid, fluid->u[0], j), v, i));
            largest = size > largest ? size : largest;
        }
    }
    return largest;
}
