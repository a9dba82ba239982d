#include "ib2d/steppers/limits.h"

#include "ib2d/structure/parts/frames.h"
#include "shared/parallel.h"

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
    const fsi_fibre *frames = fsi_find_fibre(&sim->structure, &fsi_frames);
    const bool has_inflow = grid->boundary[0] == FSI_INFLOW || sim->forcing.inflow.stiffness > 0;
    const double h = fmin(grid->dx, grid->dy),
                 diffusion = (sim->scalar.is_split ? 8 : 16) * sim->scalar.diffusivity / (h * h);
    fsi_fixed_limits out = {
        .decay = fmax(
            (sim->forcing.inflow.stiffness + fluid->mu * largest_of(grid, sim->forcing.brinkman)) /
                fluid->rho,
            diffusion),
        .frequency = has_inflow && inlet->waveform != FSI_STEADY ? inlet->frequency : 0,
        .crossings = fmax(
            fmax(fabs(fluid->sides.wall_speed[0]), fabs(fluid->sides.wall_speed[1])) / grid->dx,
            has_inflow ? fabs(inlet->velocity[0]) / grid->dx + fabs(inlet->velocity[1]) / grid->dy
                       : 0)};
    for (long k = 0; k < sim->drive.count; k++)
        out.frequency = fmax(out.frequency, sim->drive.waves[k].frequency);
    for (long k = 0; frames && k < frames->table.rows; k++)
        out.frequency = fmax(out.frequency, fmax(fsi_frame_at(frames, k)->frequency,
                                                 fsi_frame_at(frames, k)->natural_frequency));
    return out;
}

FSI_VECTORISED static fsi_flow_survey survey(const fsi_fluid *fluid, double *const kept[2])
{
    const fsi_grid *grid = &fluid->grid;
    const double cx = 1 / grid->dx, cy = 1 / grid->dy;
    double crossings = 0, speed = 0, squares = 0, changes = 0;
    for (long j = 0; j < grid->ny; j++) {
        const double *u = fluid->u[0] + j * grid->stride, *v = fluid->u[1] + j * grid->stride,
                     *old_u = kept[0] + j * grid->stride, *old_v = kept[1] + j * grid->stride;
#pragma omp simd reduction(+ : squares, changes) reduction(max : crossings, speed)
        for (long i = 0; i < grid->nx; i++) {
            const double a = fabs(u[i]), b = fabs(v[i]), here = cx * a + cy * b,
                         faster = a > b ? a : b;
            crossings = here > crossings ? here : crossings;
            speed = faster > speed ? faster : speed;
            squares += a * a + b * b;
            changes +=
                (u[i] - old_u[i]) * (u[i] - old_u[i]) + (v[i] - old_v[i]) * (v[i] - old_v[i]);
        }
    }
    return (fsi_flow_survey){crossings, speed, sqrt(squares), sqrt(changes)};
}

fsi_flow_survey fsi_survey_flow(const fsi_fluid *fluid, double *const kept[2])
{
    return survey(fluid, kept ? kept : fluid->u);
}

double fsi_longest_step(const fsi_sim *sim, const fsi_fixed_limits *fixed, double crossings,
                        bool is_implicit)
{
    const stepper_limits *limits = is_implicit ? &implicit_limits : &explicit_limits;
    const fsi_fluid *fluid = &sim->fluid;
    crossings = fmax(crossings, fixed->crossings);
    const double inverse_reynolds =
                     fluid->mu / (fluid->rho * fluid->grid.dx * fluid->grid.dy * crossings),
                 cfl = fmin(sim->scalar.C ? scalar_cfl : limits->most_cfl,
                            fmax(limits->least_cfl, cbrt(limits->balance * inverse_reynolds)));
    return 1 / fmax(crossings / cfl, fmax(fixed->decay / limits->decay_dt,
                                          fixed->frequency * limits->steps_in_period));
}
