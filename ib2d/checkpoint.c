#include "ib2d/checkpoint.h"

#include "ib2d/fluid/measures.h"
#include "ib2d/steppers/control.h"
#include "ib2d/steppers/stages.h"
#include "ib2d/structure/parts/kinds.h"

static bool move_to_scalar_nodes(const fsi_grid *grid, double *const field[2], int c, double *out)
{
    for (long j = 0; j < grid->ny; j++)
        for (long i = 0; i < grid->nx; i++)
            *out++ = fsi_shifted(grid, field[c], c, -1, i, j);
    return true;
}

static bool copy_if_present(const fsi_grid *grid, double *field, double *out)
{
    if (field)
        fsi_mat_copy(fsi_field_view(grid, field), fsi_view(out, grid->ny, grid->nx));
    return field != NULL;
}

static bool make_field(void *source, fsi_field which, double *out)
{
    const fsi_sim *sim = source;
    const fsi_fluid *fluid = &sim->fluid;
    switch (which) {
    case FSI_FIELD_U:
    case FSI_FIELD_V:
        return move_to_scalar_nodes(&fluid->grid, fluid->u, which == FSI_FIELD_V, out);
    case FSI_FIELD_FX:
    case FSI_FIELD_FY:
        return move_to_scalar_nodes(&fluid->grid, fluid->f, which == FSI_FIELD_FY, out);
    case FSI_FIELD_PRESSURE:
        fluid->solver->pressure(fluid, out);
        return true;
    case FSI_FIELD_VORTICITY:
        fsi_vorticity(fluid, out);
        return true;
    case FSI_FIELD_BRINKMAN:
        return copy_if_present(&fluid->grid, sim->forcing.brinkman, out);
    default:
        return copy_if_present(&fluid->grid, sim->scalar.C, out);
    }
}

fsi_snapshot fsi_sim_snapshot(fsi_sim *sim)
{
    const fsi_structure *s = &sim->structure;
    const struct fsi_part *springs = fsi_find_part(s, &fsi_springs),
                          *damped = fsi_find_part(s, &fsi_damped_springs);
    const struct fsi_part *cells = fsi_find_part(s, &fsi_coagulation),
                          *tracers = fsi_find_part(s, &fsi_tracers);
    fsi_snapshot out = {.step = sim->now.step,
                        .nx = sim->fluid.grid.nx,
                        .ny = sim->fluid.grid.ny,
                        .n_points = s->n_shown,
                        .time = fsi_sim_clock(sim),
                        .lx = sim->fluid.grid.lx,
                        .ly = sim->fluid.grid.ly,
                        .points = sim->now.X,
                        .forces = sim->loads.F,
                        .field = make_field,
                        .source = sim};
    if (tracers) {
        out.tracers = tracers->table.a;
        out.n_tracers = tracers->table.rows;
    }
    if (springs)
        out.links[FSI_LINKS_SPRINGS] = fsi_cols(springs->table, 0, 2);
    if (damped)
        out.links[FSI_LINKS_DAMPED] = fsi_cols(damped->table, 0, 2);
    if (cells)
        out.links[FSI_LINKS_BONDS] = fsi_bonds(cells);
    return out;
}

static long list_state(const fsi_sim *sim, fsi_item *items)
{
    const long count = fsi_list_state(sim, true, items);
    return count + (sim->control ? fsi_list_control(sim, items + count) : 0);
}

fsi_status fsi_sim_save(fsi_ctx *ctx, const fsi_sim *sim, fsi_store *store)
{
    fsi_item items[FSI_MOST_ITEMS];
    for (long k = 0, count = list_state(sim, items); k < count; k++)
        fsi_store_put_matrix(store, items[k].name, items[k].values);
    fsi_store_put_vector(store, "clock", 2, (double[]){(double)sim->now.step, sim->now.time});
    return fsi_hooks_save(ctx, &sim->hooks, store);
}

/* Hooks and bonds change point numbers, so a checkpoint holds them, and they index arrays. */
static bool is_sound(const fsi_sim *sim, const struct fsi_part *part)
{
    const bool are_bonds = part->kind == &fsi_coagulation;
    const fsi_mat indices =
        are_bonds ? fsi_bonds(part) : fsi_cols(part->table, 0, part->kind->indices);
    for (long i = 0; i < indices.rows; i++) {
        const bool unbonded = are_bonds && FSI_AT(indices, i, 0) == -1;
        for (long j = 0; !unbonded && j < indices.cols; j++)
            if (!(FSI_AT(indices, i, j) >= 0 && FSI_AT(indices, i, j) < (double)sim->now.n))
                return false;
    }
    return true;
}

fsi_status fsi_sim_restore(fsi_ctx *ctx, fsi_sim *sim, const fsi_store *store)
{
    fsi_item items[FSI_MOST_ITEMS];
    double clock[2];
    for (long k = 0, count = list_state(sim, items); k < count; k++)
        FSI_TRY(fsi_store_fill(ctx, store, items[k].name, items[k].values));
    FSI_TRY(fsi_store_fill(ctx, store, "clock", fsi_view(clock, 1, 2)));
    if (!(clock[0] >= 0 && clock[0] <= 1e15 && isfinite(clock[1])))
        return fsi_store_damaged(ctx, store, "clock");
    FSI_EACH_PART (part, &sim->structure)
        if (!is_sound(sim, part))
            return fsi_store_damaged(ctx, store, part->kind->name);
    sim->now.step = (long)clock[0];
    sim->now.time = sim->fluid.time = clock[1];
    if (!fsi_has_boundaries(&sim->fluid.grid)) /* other ghosts are stored */
        sim->fluid.solver->accept_velocity(&sim->fluid);
    if (sim->control)
        FSI_TRY(fsi_resume_control(ctx, sim, store));
    return fsi_hooks_restore(ctx, &sim->hooks, store);
}
