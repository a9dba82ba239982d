/* Each point is tied by a stiff spring to a ghost particle that carries the mass. */
#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/kinds.h"

/* The file's mass moves past the anchor that the target law expects. */
enum { K = 1, POSITION = FSI_GHOST_POSITION, MASS = FSI_GHOST_MASS, VELOCITY = FSI_GHOST_VELOCITY };

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, struct fsi_part *part)
{
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i);
        row[MASS] = row[POSITION];
        if (row[MASS] <= 0)
            return FSI_REFUSE(ctx, "%s:%ld: the mass %g is not positive; correct it",
                              part->file.path, part->file.records[i].line, row[MASS]);
    }
    return fsi_anchor_at_points(ctx, points, n_points, part);
}

/* Its data are the acceleration of gravity. */
static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, struct fsi_part *part)
{
    double *gravity;
    FSI_NEW(ctx, gravity, 2);
    fsi_case_gravity(around->options, gravity);
    part->data = gravity;
    return FSI_OK;
}

/* Component c of T = k (Y + ½Δt V − H). */
static double tension(const double *row, const fsi_moment *now, long c)
{
    const double ghost = row[POSITION + c] + now->dt / 2 * row[VELOCITY + c];
    return row[K] * fsi_nearest_image(ghost - now->H[2 * (long)row[0] + c], now->box[c]);
}

static fsi_status force(fsi_ctx *ctx, const struct fsi_part *part, const fsi_moment *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        for (long c = 0; c < 2; c++)
            loads->F[2 * (long)row[0] + c] += tension(row, now, c);
    }
    return FSI_OK;
}

static void commit(struct fsi_part *part, const fsi_moment *now)
{
    const double dt = now->dt, *gravity = part->data;
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i), *Y = row + POSITION, *V = row + VELOCITY;
        for (long c = 0; c < 2; c++) {
            const double acceleration = gravity[c] - tension(row, now, c) / row[MASS];
            Y[c] += dt * (V[c] + dt / 2 * acceleration);
            V[c] += dt * acceleration;
        }
    }
}

const fsi_part_kind fsi_masses = {
    .name = "masses",
    .extension = "mass",
    .enabled_by = OPT_MASS_PTS,
    .is_local = true,
    .indices = 1,
    .required = 3,
    .columns = FSI_COLUMNS("a", "k", "x", "y", "mass", "vx", "vy"),
    .law = &fsi_target_law,
    .beyond_rom = "ghost masses and their weight",
    .prepare = prepare,
    .start = start,
    .force = force,
    .commit = commit,
};
