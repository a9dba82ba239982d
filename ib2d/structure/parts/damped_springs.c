/* T = k (ℓ − R) e − β v_a. As in IB2d, the damping sees the first point's velocity only. */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

/* The file's β moves past the exponent that the spring law expects. */
enum { ALPHA = 4, BETA };

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    (void)ctx, (void)points, (void)n_points;
    part->stays_explicit = true; /* the rows leave the damping out */
    for (long i = 0; i < part->table.rows; i++) {
        double *row = fsi_row(part->table, i);
        row[BETA] = row[ALPHA];
        row[ALPHA] = 1;
    }
    return FSI_OK;
}

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        fsi_pull(loads, row,
                 (double[]){-row[BETA] * fsi_point_velocity(now, row[0], 0),
                            -row[BETA] * fsi_point_velocity(now, row[0], 1)});
    }
    return fsi_elastic_force(ctx, part, now, loads);
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    return fsi_springs.linearise(part, about, rows, frames);
}

static void show(const fsi_part *part, fsi_snapshot *snapshot)
{
    snapshot->links[FSI_LINKS_DAMPED] = fsi_cols(part->table, 0, 2);
}

const fsi_part_kind fsi_damped_springs = {
    .name = "damped_springs",
    .extension = "d_spring",
    .enabled_by = OPT_DAMPED_SPRINGS,
    .is_local = true,
    .indices = 2,
    .required = 5,
    .columns = FSI_COLUMNS("a", "b", "k", "R", "alpha", "beta"),
    .law = &fsi_spring_law,
    .missing_in_rom = "the damping of damped springs",
    .prepare = prepare,
    .force = force,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
    .show = show,
};
