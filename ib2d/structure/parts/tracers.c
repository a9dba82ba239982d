/* Passive points: T ← T + Δt u_h(T). */
#include "ib2d/fluid/coupling.h"
#include "ib2d/structure/parts/kinds.h"

typedef struct {
    const fsi_fluid *fluid;
    fsi_coupling coupling;
    double *velocity;
} transport;

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    const fsi_grid *grid = &around->fluid->grid;
    transport *c;
    FSI_NEW(ctx, c, 1);
    FSI_NEW(ctx, c->velocity, 2 * part->table.rows);
    c->fluid = around->fluid;
    part->data = c;
    return fsi_coupling_new(ctx, grid, grid->scheme, part->table.rows, &c->coupling);
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    (void)solved;
    const transport *c = part->data;
    fsi_interpolate_at(&c->coupling, part->table.a, c->fluid->carrier, c->velocity);
    fsi_axpy(2 * part->table.rows, now->dt, c->velocity, part->table.a);
}

static void show(const fsi_part *part, fsi_snapshot *snapshot)
{
    snapshot->tracers = part->table.a;
    snapshot->n_tracers = part->table.rows;
}

const fsi_part_kind fsi_tracers = {
    .name = "tracers",
    .extension = "tracer",
    .enabled_by = OPT_TRACERS,
    .count_is_honoured = true,
    .required = 2,
    .columns = FSI_COLUMNS("x", "y"),
    .start = start,
    .commit = commit,
    .show = show,
};
