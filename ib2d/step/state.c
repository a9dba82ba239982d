/* A simulation seen from outside: snapshots for output, and its whole state for checkpoints. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"
#include "ib2d/step/forcing.h"
#include "ib2d/step/scalar.h"

static bool make_field(void *source, fsi_field which, double *out)
{
    const fsi_sim *sim = source;
    const fsi_fluid *fluid = &sim->fluid;
    const fsi_grid *grid = &fluid->grid;
    if (which <= FSI_FIELD_FY) {
        const int c = (int)which % 2;
        for (long j = 0; j < grid->ny; j++)
            for (long i = 0; i < grid->nx; i++)
                *out++ = fsi_shifted(grid, which <= FSI_FIELD_V ? fluid->u[c] : fluid->f[c], c, -1,
                                     i, j);
    } else if (which == FSI_FIELD_PRESSURE) {
        fluid->solver->pressure(fluid, out);
    } else if (which == FSI_FIELD_VORTICITY) {
        fluid->solver->vorticity(fluid, out);
    } else {
        double *field = which == FSI_FIELD_BRINKMAN ? sim->forcing->brinkman
                        : sim->scalar               ? sim->scalar->C
                                                    : NULL;
        if (!field)
            return false;
        fsi_mat_copy(fsi_field_view(grid, field), fsi_view(out, grid->ny, grid->nx));
    }
    return true;
}

fsi_status fsi_sim_snapshot(fsi_ctx *ctx, fsi_sim *sim, fsi_snapshot *out)
{
    const fsi_structure *s = &sim->structure;
    const fsi_fibre *springs = fsi_find_fibre(s, &fsi_springs),
                    *damped = fsi_find_fibre(s, &fsi_damped_springs);
    const fsi_fibre *cells = fsi_find_fibre(s, &fsi_coagulation),
                    *tracers = fsi_find_fibre(s, &fsi_tracers);
    *out = (fsi_snapshot){.step = sim->step,
                          .nx = sim->fluid.grid.nx,
                          .ny = sim->fluid.grid.ny,
                          .n_points = sim->n,
                          .time = fsi_sim_clock(sim),
                          .lx = sim->box[0],
                          .ly = sim->box[1],
                          .points = sim->X,
                          .forces = sim->F,
                          .field = make_field,
                          .source = sim};
    if (tracers) {
        out->tracers = tracers->table.a;
        out->n_tracers = tracers->table.rows;
    }
    if (springs)
        out->links[FSI_LINKS_SPRINGS] = fsi_cols(springs->table, 0, 2);
    if (damped)
        out->links[FSI_LINKS_DAMPED] = fsi_cols(damped->table, 0, 2);
    if (cells)
        out->links[FSI_LINKS_BONDS] = fsi_bonds(cells);
    return sim->fluid.solver->prepare_pressure(ctx, &sim->fluid);
}

typedef struct {
    const char *name;
    fsi_mat values;
} item;

enum { MOST_ITEMS = FSI_MAX_FIBRES + 6 };

static long list_state(const fsi_sim *sim, item *items)
{
    const fsi_grid *grid = &sim->fluid.grid;
    long count = 0;
    items[count++] = (item){"u", fsi_field_view(grid, sim->fluid.u[0])};
    items[count++] = (item){"v", fsi_field_view(grid, sim->fluid.u[1])};
    items[count++] = (item){"points", fsi_view(sim->X, sim->n, 2)};
    items[count++] = (item){"half_step_points", fsi_view(sim->H, sim->n, 2)};
    items[count++] = (item){"seepage", fsi_view(sim->seepage, sim->n, 2)};
    if (sim->scalar)
        items[count++] = (item){"concentration", fsi_field_view(grid, sim->scalar->C)};
    for (const fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (fibre->model != &fsi_porous) /* never changes, and its stencils index the table */
            items[count++] = (item){fibre->model->name, fibre->table};
    return count;
}

fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store)
{
    item items[MOST_ITEMS];
    for (long k = 0, count = list_state(sim, items); k < count; k++)
        fsi_store_put_matrix(store, items[k].name, items[k].values);
    fsi_store_put_vector(store, "clock", 2, (double[]){(double)sim->step, sim->time});
    return sim->hooks ? fsi_hooks_save(ctx, sim->hooks, store) : FSI_OK;
}

/* Hooks and bonds change point numbers, so a checkpoint holds them, and they index arrays. */
static bool is_sound(const fsi_sim *sim, const fsi_fibre *fibre)
{
    const bool are_bonds = fibre->model == &fsi_coagulation;
    const fsi_mat indices =
        are_bonds ? fsi_bonds(fibre) : fsi_cols(fibre->table, 0, fibre->model->indices);
    for (long i = 0; i < indices.rows; i++) {
        const bool unbonded = are_bonds && FSI_AT(indices, i, 0) == -1;
        for (long j = 0; !unbonded && j < indices.cols; j++)
            if (!(FSI_AT(indices, i, j) >= 0 && FSI_AT(indices, i, j) < (double)sim->n))
                return false;
    }
    return true;
}

fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    item items[MOST_ITEMS];
    double clock[2];
    for (long k = 0, count = list_state(sim, items); k < count; k++)
        FSI_TRY(fsi_store_fill(ctx, store, items[k].name, items[k].values));
    FSI_TRY(fsi_store_fill(ctx, store, "clock", fsi_view(clock, 1, 2)));
    if (!(clock[0] >= 0 && clock[0] <= 1e15))
        return fsi_store_damaged(ctx, store, "clock");
    for (const fsi_fibre *fibre = sim->structure.fibres;
         fibre < sim->structure.fibres + sim->structure.n_fibres; fibre++)
        if (!is_sound(sim, fibre))
            return fsi_store_damaged(ctx, store, fibre->model->name);
    sim->step = (long)clock[0];
    sim->time = clock[1];
    sim->fluid.solver->accept_velocity(&sim->fluid);
    return sim->hooks ? fsi_hooks_restore(ctx, sim->hooks, store) : FSI_OK;
}
