#include "ib2d/steppers/limits.h"

#include "ib2d/structure/parts/frames.h"

/* With centred differences, the shortest waves grow by a multiple of CFL⁴ in a step, and viscosity
 * takes 2 CFL/Re of the cell. So CFL³ may be `balance` over that Reynolds number. */
typedef struct {
    double balance, least_cfl, most_cfl;
    double decay_dt; /* for an explicit linear term, whose limit is 2 or 4/3 */
    double steps_in_period;
} stepper_limits;

static const stepper_limits explicit_limits = {16, 0.5, 1.2, 1.7, 50},
                            implicit_limits = {8.0 / 3, 0.4, 0.7, 1, 100};
static const double scalar_cfl = 0.5; /* the concentration takes forward Euler steps */

static double largest_of(const fsi_grid *grid, const double *field)
{
    double most = 0;
    for (long j = 0; field && j < grid->ny; j++)
        for (long i = 0; i < grid->nx; i++)
            most = fmax(most, fsi_field_row(grid, field, j)[i]);
    return most;
}

fsi_fixed_limits fsi_find_fixed_limits(const fsi_sim *sim)
{
    const fsi_fluid *fluid = &sim->fluid;
    const fsi_grid *grid = &fluid->grid;
    const fsi_inlet *inlet = &fluid->sides.inlet;
    const struct fsi_part *frames = fsi_find_part(&sim->structure, &fsi_frames);
    const bool has_inflow = grid->boundary[0] == FSI_INFLOW || sim->forcing.inflow.stiffness > 0;
    const double h = fsi_shorter_cell_side(grid),
                 diffusion = (sim->scalar.is_split ? 8 : 16) * sim->scalar.diffusivity / (h * h);
    fsi_fixed_limits out = {
        .decay = fmax(
            (sim->forcing.inflow.stiffness + fluid->mu * largest_of(grid, sim->forcing.brinkman)) /
                fluid->rho,
            diffusion),
        .frequency = has_inflow && inlet->waveform != FSI_STEADY ? inlet->frequency : 0,
        .crossings = fmax(fmax(fabs(fluid->sides.wall_speed[0]), fabs(fluid->sides.wall_speed[1])) /
                              fsi_cell_width(grid, 0),
                          has_inflow ? fsi_crossing_rate(grid, inlet->velocity) : 0)};
    for (long k = 0; k < sim->drive.count; k++)
        out.frequency = fmax(out.frequency, sim->drive.waves[k].frequency);
    for (long k = 0; frames && k < frames->table.rows; k++)
        out.frequency = fmax(out.frequency, fmax(fsi_frame_at(frames, k)->frequency,
                                                 fsi_frame_at(frames, k)->natural_frequency));
    return out;
}

double fsi_longest_step(const fsi_sim *sim, const fsi_fixed_limits *fixed, double crossings,
                        bool is_implicit)
{
    const stepper_limits *limits = is_implicit ? &implicit_limits : &explicit_limits;
    const fsi_fluid *fluid = &sim->fluid;
    crossings = fmax(crossings, fixed->crossings);
    const double inverse_reynolds = fluid->mu / (fluid->rho * fsi_cell_width(&fluid->grid, 0) *
                                                 fsi_cell_width(&fluid->grid, 1) * crossings),
                 cfl = fmin(sim->scalar.C ? scalar_cfl : limits->most_cfl,
                            fmax(limits->least_cfl, cbrt(limits->balance * inverse_reynolds)));
    return 1 / fmax(crossings / cfl, fmax(fixed->decay / limits->decay_dt,
                                          fixed->frequency * limits->steps_in_period));
}
