/* Poroelastic points seep through the fluid at F/(μ c), with F from springs and non-invariant
 * beams. */
#include "ib2d/structure/parts/kinds.h"

enum { DRAG = 1 };

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_fibre *fibre)
{
    fibre->data = &around->fluid->mu;
    for (long i = 0; i < fibre->table.rows; i++)
        if (around->fluid->mu * FSI_AT(fibre->table, i, DRAG) == 0)
            return FSI_REFUSE(ctx,
                              "%s:%ld: the coefficient times mu is zero, and divides the force; "
                              "make both positive",
                              fibre->file.path, fibre->file.records[i].line);
    return FSI_OK;
}

static fsi_status force(fsi_ctx *ctx, const fsi_fibre *fibre, const fsi_moment *now,
                        const fsi_loads *loads)
{
    (void)ctx, (void)now;
    const double *mu = fibre->data;
    for (long i = 0; i < fibre->table.rows; i++) {
        const double *row = fsi_row(fibre->table, i);
        for (long at = 2 * (long)row[0]; at < 2 * (long)row[0] + 2; at++)
            loads->seepage[at] = loads->F[at] / (*mu * row[DRAG]);
    }
    return FSI_OK;
}

const fsi_fibre_model fsi_poroelastic = {
    .name = "poroelastic",
    .extension = "poroelastic",
    .enabled_by = OPT_POROELASTIC,
    .indices = 1,
    .required = 2,
    .columns = FSI_COLUMNS("a", "c"),
    .beyond_rom = "poroelastic seepage",
    .start = start,
    .force = force,
};
