/* Passive points: T ← T + Δt u_h(T). */
#include "ib2d/fluid/coupling.h"
#include "ib2d/structure/parts/kinds.h"

typedef struct {
    const fsi_fluid *fluid;
    fsi_coupling coupling;
    double *velocity;
} carrier;

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_fibre *fibre)
{
    const fsi_grid *grid = &around->fluid->grid;
    carrier *c;
    FSI_NEW(ctx, c, 1);
    FSI_NEW(ctx, c->velocity, 2 * fibre->table.rows);
    c->fluid = around->fluid;
    fibre->data = c;
    return fsi_coupling_new(ctx, grid, grid->scheme, fibre->table.rows, &c->coupling);
}

static void commit(fsi_fibre *fibre, const fsi_moment *now)
{
    const carrier *c = fibre->data;
    fsi_interpolate_at(&c->coupling, fibre->table.a, c->fluid->carrier, c->velocity);
    fsi_axpy(2 * fibre->table.rows, now->dt, c->velocity, fibre->table.a);
}

const fsi_fibre_model fsi_tracers = {
    .name = "tracers",
    .extension = "tracer",
    .enabled_by = OPT_TRACERS,
    .count_is_honoured = true,
    .required = 2,
    .columns = FSI_COLUMNS("x", "y"),
    .start = start,
    .commit = commit,
};
