#include "ib2d/steppers/limits.h"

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

fsi_fixed_limits fsi_find_fixed_limits(const fsi_system *system, fsi_forcing_rates forcing)
{
    const fsi_fluid *fluid = &system->fluid;
    const fsi_inlet *inlet = &fluid->sides.inlet;
    const bool has_inflow = fluid->grid.boundary[0] == FSI_INFLOW || forcing.has_inflow;
    const double wall_speed =
        fmax(fabs(fluid->sides.wall_speed[0]), fabs(fluid->sides.wall_speed[1]));
    fsi_fixed_limits out = {
        .decay = fmax(forcing.decay, 2 * fsi_diffusion_rate(&system->concentration, &fluid->grid)),
        .frequency = fmax(forcing.frequency,
                          has_inflow && inlet->waveform != FSI_STEADY ? inlet->frequency : 0),
        .crossing_rate = fmax(fsi_crossing_rate(&fluid->grid, (double[]){wall_speed, 0}),
                              has_inflow ? fsi_crossing_rate(&fluid->grid, inlet->velocity) : 0)};
    FSI_EACH_PART (part, &system->structure)
        out.frequency = fmax(out.frequency, part->frequency);
    return out;
}

double fsi_longest_step(const fsi_system *system, const fsi_fixed_limits *fixed,
                        double crossing_rate, bool is_implicit)
{
    const stepper_limits *limits = is_implicit ? &implicit_limits : &explicit_limits;
    const fsi_fluid *fluid = &system->fluid;
    crossing_rate = fmax(crossing_rate, fixed->crossing_rate);
    const double inverse_reynolds = fluid->mu / (fluid->rho * fsi_cell_width(&fluid->grid, 0) *
                                                 fsi_cell_width(&fluid->grid, 1) * crossing_rate),
                 cfl = fmin(system->concentration.C ? scalar_cfl : limits->most_cfl,
                            fmax(limits->least_cfl, cbrt(limits->balance * inverse_reynolds)));
    return 1 / fmax(crossing_rate / cfl, fmax(fixed->decay / limits->decay_dt,
                                              fixed->frequency * limits->steps_in_period));
}
