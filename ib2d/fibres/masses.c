/* Each point is tied by a stiff spring to a ghost particle that carries the mass. */
#include "ib2d/fibres/fibres.h"

/* The file's mass moves past the anchor that the target law expects. */
enum { K = 1, POSITION, MASS = 4, VELOCITY };

static const double standard_gravity = 9.80665; /* m/s² */

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_fibre *fibre)
{
    for (long i = 0; i < fibre->table.rows; i++) {
        double *row = fsi_row(fibre->table, i);
        row[MASS] = row[POSITION];
        if (row[MASS] <= 0)
            return FSI_REFUSE(ctx, "%s:%ld: the mass %g is not positive; correct it",
                              fibre->file.path, fibre->file.records[i].line, row[MASS]);
    }
    return fsi_anchor_at_points(ctx, points, n_points, fibre);
}

static fsi_status force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    (void)ctx;
    const double dt = sim->fluid.dt;
    double down[2];
    fsi_gravity_direction(sim->options, down);
    for (long i = 0; i < fibre->table.rows; i++) {
        double *row = fsi_row(fibre->table, i), *Y = row + POSITION, *V = row + VELOCITY;
        for (long c = 0; c < 2; c++) {
            const long at = 2 * (long)row[0] + c;
            const double T =
                row[K] * fsi_nearest_image(Y[c] + dt / 2 * V[c] - sim->H[at], sim->box[c]);
            const double acceleration = standard_gravity * down[c] - T / row[MASS];
            sim->F[at] += T;
            Y[c] += dt * (V[c] + dt / 2 * acceleration);
            V[c] += dt * acceleration;
        }
    }
    return FSI_OK;
}

void fsi_gravity_direction(const fsi_options *options, double down[2])
{
    const double x = fsi_real(options, OPT_GRAVITY_X), y = fsi_real(options, OPT_GRAVITY_Y),
                 size = hypot(x, y);
    const bool on = fsi_on(options, OPT_GRAVITY) && size > 0;
    down[0] = on ? x / size : 0;
    down[1] = on ? y / size : 0;
}

double fsi_ghost_frequency(const fsi_fibre *masses)
{
    double largest = 0;
    for (long i = 0; masses && i < masses->table.rows; i++)
        largest = fmax(largest, FSI_AT(masses->table, i, K) / FSI_AT(masses->table, i, MASS));
    return sqrt(largest);
}

const fsi_fibre_model fsi_masses = {
    .name = "masses",
    .extension = "mass",
    .enabled_by = OPT_MASS_PTS,
    .indices = 1,
    .required = 3,
    .columns = FSI_COLUMNS("a", "k", "x", "y", "mass", "vx", "vy"),
    .law = &fsi_target_law,
    .beyond_rom = "ghost masses and their weight",
    .prepare = prepare,
    .force = force,
};
