#include "ib2d/observe/diagnostics.h"

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"
#include "shared/data/trajectory.h"

/* Energies are densities times the usual weight Δs. */
static void diagnose_structure(const fsi_system *system, double *forces, double *values)
{
    values[FSI_ELASTIC] = 0;
    FSI_EACH_PART (part, &system->structure) {
        if (!part->kind->law)
            continue;
        const fsi_term term = fsi_part_term(part, &system->now);
        fsi_zero(2 * system->now.n, forces);
        values[FSI_ELASTIC] += system->now.spacing * term.law->force(&term, system->now.X, forces);
        if (part->kind != &fsi_targets)
            continue;
        values[FSI_DRAG] = values[FSI_LIFT] = 0;
        for (long i = 0; i < 2 * system->now.n; i++)
            values[FSI_DRAG + i % 2] -= system->loads.weight[i / 2] * forces[i];
    }
}

static double vortex_error(const fsi_system *system, const fsi_initial_flow *vortex)
{
    const fsi_fluid *fluid = &system->fluid;
    const fsi_grid *grid = &fluid->grid;
    const double k2 = pow(2 * FSI_PI / grid->lx, 2) + pow(2 * FSI_PI / grid->ly, 2);
    const double decay = exp(-fluid->mu / fluid->rho * k2 * system->now.time),
                 *drift = vortex->velocity;
    double largest = 0;
    for (int c = 0; c < 2; c++)
        for (long j = 0; j < grid->ny; j++)
            for (long i = 0; i < grid->nx; i++) {
                const double x = fsi_node(grid, c, 0, i) - drift[0] * system->now.time,
                             y = fsi_node(grid, c, 1, j) - drift[1] * system->now.time;
                largest = fmax(largest, fabs(fsi_field_row(grid, fluid->u[c], j)[i] - drift[c] -
                                             decay * fsi_taylor_green(vortex, grid, c, x, y)));
            }
    return largest;
}

fsi_status fsi_diagnostics_new(fsi_ctx *ctx, const fsi_options *options, const fsi_system *system,
                               const fsi_initial_flow *initial_flow, fsi_diagnostics *out)
{
    const fsi_grid *grid = &system->fluid.grid;
    *out = (fsi_diagnostics){.vortex = fsi_is(options, OPT_MEASURE, "taylor_green") ? initial_flow
                                                                                    : NULL};
    FSI_NEW(ctx, out->forces, 2 * system->now.n);
    if (fsi_is(options, OPT_MEASURE, "pressure_jump"))
        FSI_NEW(ctx, out->pressure, grid->nx * grid->ny);
    return FSI_OK;
}

void fsi_diagnose(const fsi_diagnostics *diagnostics, const fsi_system *system, double *values)
{
    const fsi_grid *grid = &system->fluid.grid;
    for (long k = FSI_TIME; k < FSI_DIAGNOSTIC_COUNT; k++)
        values[k] = NAN;
    values[FSI_TIME] = fsi_clock(system);
    const fsi_flow_totals flow = fsi_total_flow(
        &system->fluid, system->fixed_step > 0 || system->now.step > 0 ? system->now.dt : 0);
    values[FSI_KINETIC] = flow.kinetic_energy;
    values[FSI_MEAN_U] = flow.mean_u;
    values[FSI_CFL] = flow.cfl;
    values[FSI_MAX_SPEED] = flow.speed;
    diagnose_structure(system, diagnostics->forces, values);
    if (diagnostics->vortex)
        values[FSI_VORTEX_ERROR] = vortex_error(system, diagnostics->vortex);
    if (diagnostics->vortex || fsi_has_boundaries(grid))
        values[FSI_DIVERGENCE] = fsi_largest_divergence(&system->fluid);
    if (diagnostics->pressure && system->structure.n_shown > 0) {
        double centre[2];
        system->fluid.solver->pressure(&system->fluid, diagnostics->pressure);
        fsi_centroid(system->structure.n_shown, system->now.X, centre);
        values[FSI_PRESSURE_JUMP] =
            fsi_pressure_near(grid, diagnostics->pressure, centre[0], centre[1]) -
            fsi_pressure_near(grid, diagnostics->pressure, centre[0] + grid->lx / 2,
                              centre[1] + grid->ly / 2);
    }
}
