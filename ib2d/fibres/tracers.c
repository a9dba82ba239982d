/* Passive points: T ← T + Δt u_h(T). */
#include "ib2d/fibres/fibres.h"

typedef struct {
    fsi_coupling coupling;
    double *velocity;
} carrier;

static fsi_status start(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    carrier *c;
    FSI_NEW(ctx, c, 1);
    FSI_NEW(ctx, c->velocity, 2 * fibre->table.rows);
    fibre->data = c;
    return fsi_coupling_new(ctx, &sim->fluid.grid, sim->fluid.grid.scheme, fibre->table.rows,
                            &c->coupling);
}

static void move(fsi_sim *sim, fsi_fibre *fibre)
{
    const carrier *c = fibre->data;
    fsi_interpolate_at(&c->coupling, fibre->table.a, sim->fluid.half, c->velocity);
    fsi_axpy(2 * fibre->table.rows, sim->fluid.dt, c->velocity, fibre->table.a);
}

const fsi_fibre_model fsi_tracers = {
    .name = "tracers",
    .extension = "tracer",
    .enabled_by = OPT_TRACERS,
    .count_is_honoured = true,
    .required = 2,
    .columns = FSI_COLUMNS("x", "y"),
    .start = start,
    .move = move,
};
