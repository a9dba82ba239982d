/* The mass of an elastic body, which its points carry themselves: m V' = λ + m g. The two rows of a
 * point run along the body and across it, so their coupling through the fluid stays as it turns. */
#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

enum {
    POINT,
    BEFORE,
    AFTER,
    MASS = FSI_POINT_MASS,
    VELOCITY = FSI_POINT_VELOCITY,
    EARLIER_VELOCITY = VELOCITY + 2
};

/* Its data are the acceleration of gravity. */
static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    double *gravity;
    FSI_NEW(ctx, gravity, 2);
    fsi_case_gravity(around->options, gravity);
    part->data = gravity;
    return FSI_OK;
}

/* The velocity that it would have at the end of the step without any force but its weight. */
static void free_flight(const fsi_part *part, const double *record, fsi_bdf bdf, double velocity[2])
{
    const double *gravity = part->data;
    for (int c = 0; c < 2; c++)
        velocity[c] = fsi_bdf_base(bdf, record[VELOCITY + c], record[EARLIER_VELOCITY + c]) +
                      bdf.gamma * gravity[c];
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i), *x = about->x;
        double t[2], v[2];
        fsi_tangent(x + 2 * (long)record[BEFORE], x + 2 * (long)record[POINT],
                    x + 2 * (long)record[AFTER], t);
        free_flight(part, record, *about->bdf, v);
        const double axes[2][2] = {{t[0], t[1]}, {t[1], -t[0]}};
        for (int d = 0; d < 2; d++)
            rows[2 * i + d] = (fsi_constraint_row){
                .n_points = 1,
                .point = {(long)record[POINT]},
                .slope = {{axes[d][0], axes[d][1]}},
                .frame = FSI_NO_FRAME,
                .strain = -about->bdf->gamma * (axes[d][0] * v[0] + axes[d][1] * v[1]),
                .inverse_mass = 1 / record[MASS],
                .is_on_velocity = true};
    }
    return 2 * part->table.rows;
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    (void)now;
    for (long i = 0; i < part->table.rows; i++) {
        double *record = fsi_row(part->table, i), v[2];
        free_flight(part, record, solved->bdf, v);
        for (long r = 2 * i; r < 2 * i + 2; r++)
            for (int c = 0; c < 2; c++)
                v[c] += solved->bdf.gamma * solved->multipliers[r] / record[MASS] *
                        solved->rows[r].slope[0][c];
        fsi_copy(2, record + VELOCITY, record + EARLIER_VELOCITY);
        fsi_copy(2, v, record + VELOCITY);
    }
}

const fsi_part_kind fsi_point_masses = {
    .name = "point_masses",
    .indices = 3,
    .columns = FSI_COLUMNS("a", "before", "after", "mass", "vx", "vy", "earlier_vx", "earlier_vy"),
    .missing_in_rom = "the mass and the weight of bodies",
    .start = start,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
    .commit = commit,
};
