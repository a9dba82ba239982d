#include "ib2d/forcing/volume_forces.h"

#include "ib2d/setup/structure_files.h"
#include "shared/parallel.h"

static const double buoyancy_ramp_rate = 20; /* IB2d switches buoyancy on as tanh(20 t) */

static fsi_status find_steady_force(fsi_ctx *ctx, const double body_force[2],
                                    const fsi_initial_flow *flow, const fsi_fluid *fluid,
                                    fsi_forcing *out)
{
    const fsi_grid *grid = &fluid->grid;
    for (int c = 0; c < 2; c++) {
        FSI_NEW(ctx, out->steady[c], grid->ny);
        for (long j = 0; j < grid->ny; j++)
            out->steady[c][j] = body_force[c];
    }
    for (long j = 0; flow->sheared && !fsi_is_bounded(grid, 1) && j < grid->ny; j++) {
        double U[3];
        for (long k = 0; k < 3; k++)
            U[k] = fsi_shear_profile(flow, grid, j + k - 1);
        out->steady[0][j] -= fluid->mu * (U[0] - 2 * U[1] + U[2]) /
                             (fsi_cell_width(grid, 1) * fsi_cell_width(grid, 1));
    }
    return FSI_OK;
}

fsi_status fsi_forcing_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                           const fsi_initial_flow *flow, const fsi_fluid *fluid, fsi_forcing *out)
{
    double unused;
    *out = (fsi_forcing){0};
    FSI_TRY(find_steady_force(ctx, fsi_list(options, OPT_BODY_FORCE), flow, fluid, out));
    FSI_TRY(fsi_read_inflow(ctx, options, fluid, &out->inflow));
    if (fsi_on(options, OPT_BRINKMAN))
        FSI_TRY(fsi_read_grid_file(ctx, options, folder, "brinkman", &fluid->grid, &out->brinkman,
                                   &unused));
    if (!fsi_on(options, OPT_BOUSSINESQ))
        return FSI_OK;
    if (!fsi_on(options, OPT_GRAVITY) || !fsi_on(options, OPT_CONCENTRATION))
        return FSI_REFUSE(ctx, "%s: boussinesq needs gravity and concentration; turn both on",
                          fsi_origin(options, OPT_BOUSSINESQ));
    for (int c = 0; c < 2; c++)
        FSI_NEW_FIELD(ctx, &fluid->grid, out->buoyancy[c]);
    return FSI_OK;
}

typedef struct {
    const fsi_forcing *forcing;
    const fsi_fluid *fluid;
    const double *concentration;
    double lift; /* ρ tanh(20 t) */
} volume_forces;

/* f = steady − μ B u + lift b C */
FSI_VECTORISED static void set_rows(void *data, fsi_share share)
{
    const volume_forces *v = data;
    const fsi_forcing *forcing = v->forcing;
    const fsi_fluid *fluid = v->fluid;
    const fsi_grid *grid = &fluid->grid;
    const long nx = grid->nx;
    for (int c = 0; c < 2; c++)
        for (long j = share.begin; j < share.end; j++) {
            double *f = fsi_field_row(grid, fluid->f[c], j);
            const double *u = fsi_field_row(grid, fluid->u[c], j), steady = forcing->steady[c][j];
#pragma omp simd
            for (long i = 0; i < nx; i++)
                f[i] = steady;
            for (long i = 0; forcing->brinkman && i < nx; i++)
                f[i] -= fluid->mu * fsi_shifted(grid, forcing->brinkman, c, 1, i, j) * u[i];
            for (long i = 0; forcing->buoyancy[c] && i < nx; i++)
                f[i] += v->lift * fsi_shifted(grid, forcing->buoyancy[c], c, 1, i, j) *
                        fsi_shifted(grid, v->concentration, c, 1, i, j);
        }
}

void fsi_force_fluid(const fsi_forcing *forcing, const double *concentration, double time,
                     fsi_fluid *fluid)
{
    const double lift = forcing->buoyancy[0] ? fluid->rho * tanh(buoyancy_ramp_rate * time) : 0;
    fsi_parallel(fluid->workers, fluid->grid.ny, set_rows,
                 &(volume_forces){forcing, fluid, concentration, lift});
    if (forcing->inflow.stiffness > 0)
        fsi_add_inflow(&forcing->inflow, time, fluid);
}

double fsi_forcing_decay(const fsi_forcing *forcing, const fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    double brinkman = 0;
    for (long j = 0; forcing->brinkman && j < grid->ny; j++)
        for (long i = 0; i < grid->nx; i++)
            brinkman = fmax(brinkman, fsi_field_row(grid, forcing->brinkman, j)[i]);
    return (forcing->inflow.stiffness + fluid->mu * brinkman) / fluid->rho;
}
