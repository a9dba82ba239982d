/* Poroelastic points seep through the fluid at F/(μ c), with F from springs and non-invariant
 * beams. */
#include "ib2d/structure/parts/kinds.h"

enum { DRAG = 1 };

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    part->data = (void *)&around->fluid->mu;
    for (long i = 0; i < part->table.rows; i++)
        if (around->fluid->mu * FSI_AT(part->table, i, DRAG) == 0)
            return FSI_REFUSE(ctx,
                              "%s:%ld: the coefficient times mu is zero, and divides the force; "
                              "make both positive",
                              part->file.path, part->file.records[i].line);
    return FSI_OK;
}

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)ctx, (void)now;
    const double *mu = part->data;
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        for (long at = 2 * (long)row[0]; at < 2 * (long)row[0] + 2; at++)
            loads->seepage[at] = loads->F[at] / (*mu * row[DRAG]);
    }
    return FSI_OK;
}

const fsi_part_kind fsi_poroelastic = {
    .name = "poroelastic",
    .extension = "poroelastic",
    .enabled_by = OPT_POROELASTIC,
    .indices = 1,
    .required = 2,
    .columns = FSI_COLUMNS("a", "c"),
    .missing_in_rom = "poroelastic seepage",
    .start = start,
    .force = force,
    .why_not_implicit = "cannot move porous or poroelastic points",
};
