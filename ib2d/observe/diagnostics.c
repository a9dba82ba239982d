#include "ib2d/observe/diagnostics.h"

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/parts/kinds.h"
#include "shared/data/trajectory.h"

/* Energies are densities times the usual weight Δs. */
static void diagnose_structure(fsi_sim *sim, double *values)
{
    values[FSI_ELASTIC] = 0;
    FSI_EACH_PART (part, &sim->structure) {
        if (!part->kind->law)
            continue;
        const fsi_term term = fsi_part_term(part, &sim->now);
        fsi_zero(2 * sim->now.n, sim->velocity);
        values[FSI_ELASTIC] += sim->now.spacing * term.law->force(&term, sim->now.X, sim->velocity);
        if (part->kind != &fsi_targets)
            continue;
        values[FSI_DRAG] = values[FSI_LIFT] = 0;
        for (long i = 0; i < 2 * sim->now.n; i++)
            values[FSI_DRAG + i % 2] -= sim->loads.weight[i / 2] * sim->velocity[i];
    }
}

static double vortex_error(const fsi_sim *sim)
{
    const fsi_fluid *fluid = &sim->fluid;
    const fsi_grid *grid = &fluid->grid;
    const double k2 = pow(2 * FSI_PI / grid->lx, 2) + pow(2 * FSI_PI / grid->ly, 2);
    const double decay = exp(-fluid->mu / fluid->rho * k2 * sim->now.time),
                 *drift = sim->initial_flow.velocity;
    double largest = 0;
    for (int c = 0; c < 2; c++)
        for (long j = 0; j < grid->ny; j++)
            for (long i = 0; i < grid->nx; i++) {
                const double x = fsi_node(grid, c, 0, i) - drift[0] * sim->now.time,
                             y = fsi_node(grid, c, 1, j) - drift[1] * sim->now.time;
                largest = fmax(largest,
                               fabs(fsi_field_row(grid, fluid->u[c], j)[i] - drift[c] -
                                    decay * fsi_taylor_green(&sim->initial_flow, grid, c, x, y)));
            }
    return largest;
}

void fsi_sim_diagnose(fsi_sim *sim, fsi_extra_diagnostics extra, double *scratch, double *values)
{
    const fsi_grid *grid = &sim->fluid.grid;
    for (long k = FSI_TIME; k < FSI_DIAGNOSTIC_COUNT; k++)
        values[k] = NAN;
    values[FSI_TIME] = fsi_sim_clock(sim);
    const fsi_flow_totals flow =
        fsi_total_flow(&sim->fluid, sim->fixed_step > 0 || sim->now.step > 0 ? sim->now.dt : 0);
    values[FSI_KINETIC] = flow.kinetic_energy;
    values[FSI_MEAN_U] = flow.mean_u;
    values[FSI_CFL] = flow.cfl;
    values[FSI_MAX_SPEED] = flow.speed;
    diagnose_structure(sim, values);
    if (extra.vortex)
        values[FSI_VORTEX_ERROR] = vortex_error(sim);
    if (extra.vortex || fsi_has_boundaries(grid))
        values[FSI_DIVERGENCE] = fsi_largest_divergence(&sim->fluid);
    if (extra.pressure_jump && sim->structure.n_shown > 0) {
        double centre[2];
        sim->fluid.solver->pressure(&sim->fluid, scratch);
        fsi_centroid(sim->structure.n_shown, sim->now.X, centre);
        values[FSI_PRESSURE_JUMP] =
            fsi_pressure_near(grid, scratch, centre[0], centre[1]) -
            fsi_pressure_near(grid, scratch, centre[0] + grid->lx / 2, centre[1] + grid->ly / 2);
    }
}
