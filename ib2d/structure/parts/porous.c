/* Porous points slip along their normal by Darcy's law: S = λ (F·n) n / |τ|. */
#include "ib2d/structure/parts/kinds.h"

enum { PERMEABILITY = 1, STENCIL };

/* Fourth-order first derivatives over five lines of the file; stencil s starts at offset −2 − s. */
static const double derivative[5][5] = {{-25.0 / 12, 4, -3, 4.0 / 3, -0.25},
                                        {-0.25, -5.0 / 6, 1.5, -0.5, 1.0 / 12},
                                        {1.0 / 12, -2.0 / 3, 0, 2.0 / 3, -1.0 / 12},
                                        {-1.0 / 12, 0.5, -1.5, 5.0 / 6, 0.25},
                                        {0.25, -4.0 / 3, 3, -4, 25.0 / 12}};

static fsi_status prepare(fsi_ctx *ctx, const double *points, long n_points, fsi_part *part)
{
    (void)points, (void)n_points;
    for (long j = 0; j < part->table.rows; j++) {
        const double s = FSI_AT(part->table, j, STENCIL), first = (double)j - 2 - s;
        if (fabs(s) > 2 || s != floor(s) || first < 0 || first + 5 > (double)part->table.rows)
            return FSI_REFUSE(ctx,
                              "%s:%ld: the stencil %g is not valid here; use -2 and -1 on the "
                              "first two lines of a fibre, 1 and 2 on its last two, and 0 between",
                              part->file.path, part->file.records[j].line, s);
    }
    return FSI_OK;
}

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    for (long j = 0; j < part->table.rows; j++) {
        const double *row = fsi_row(part->table, j), *F = loads->F + 2 * (long)row[0];
        const long s = (long)row[STENCIL];
        double tangent[2] = {0}, d[2];
        for (long m = 0; m < 5; m++) {
            fsi_separation(now, now->X, row[0], FSI_AT(part->table, j - 2 - s + m, 0), d);
            fsi_axpy(2, derivative[s + 2][m] / now->spacing, d, tangent);
        }
        const double size = hypot(tangent[0], tangent[1]),
                     n[2] = {tangent[1] / size, -tangent[0] / size};
        for (long c = 0; c < 2; c++)
            loads->porous_velocity[2 * (long)row[0] + c] =
                row[PERMEABILITY] * (F[0] * n[0] + F[1] * n[1]) * n[c] / size;
    }
    return FSI_OK;
}

/* Nothing changes. The stencils index the table, so a checkpoint must not replace them. */
static void list_state(const fsi_part *part, fsi_state_list *list)
{
    (void)part, (void)list;
}

const fsi_part_kind fsi_porous = {
    .name = "porous",
    .extension = "porous",
    .enabled_by = OPT_POROUS_MEDIA,
    .indices = 1,
    .required = 3,
    .columns = FSI_COLUMNS("a", "lambda", "stencil"),
    .missing_in_rom = "porous slip",
    .prepare = prepare,
    .force = force,
    .list_state = list_state,
    .why_not_implicit = "cannot move porous or poroelastic points",
};
