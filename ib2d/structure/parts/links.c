/* .geo_connect: a point's weight is half the length of the links that start at it. */
#include "ib2d/structure/parts/kinds.h"

/* Its data are the number of points in the files. Those of bodies keep the usual weight. */
static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    (void)points;
    long *count;
    FSI_NEW(ctx, count, 1);
    *count = n_points;
    part->data = count;
    return FSI_OK;
}

static void weigh(const fsi_part *part, const fsi_step_points *now, const double *x,
                  double *weights)
{
    fsi_zero(*(const long *)part->data, weights);
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        double direction[2];
        weights[(long)row[0]] += fsi_pair_length(now, x, row, direction) / 2;
    }
}

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    weigh(part, now, now->H, loads->weight);
    return FSI_OK;
}

const fsi_part_kind fsi_links = {
    .name = "links",
    .extension = "geo_connect",
    .enabled_by = OPT_COUNT,
    .uncounted = true,
    .indices = 2,
    .required = 2,
    .columns = FSI_COLUMNS("a", "b"),
    .missing_in_rom = "the changing weights of .geo_connect",
    .prepare = prepare,
    .force = force,
    .weigh = weigh,
    .why_not_implicit = "cannot take the changing weights of .geo_connect",
};
