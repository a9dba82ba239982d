#include "ib2d/snapshot.h"

#include "ib2d/fluid/measures.h"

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
    const fsi_fluid *fluid = &sim->system.fluid;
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
        return copy_if_present(&fluid->grid, sim->system.concentration.C, out);
    }
}

/* The shown points of a rigid body share out the forces of its hidden markers. */
static const double *shown_forces(const fsi_sim *sim)
{
    const fsi_structure *structure = &sim->system.structure;
    const double *F = sim->system.loads.F;
    if (!sim->shown_forces)
        return F;
    fsi_copy(2 * structure->n_shown, F, sim->shown_forces);
    for (const fsi_body *body = structure->bodies; body < structure->bodies + structure->n_bodies;
         body++) {
        const long markers = body->markers.count, pairs = fsi_max(markers, body->count);
        const double share = (double)markers / (double)pairs;
        for (long k = 0; body->markers.first >= structure->n_shown && k < pairs; k++)
            fsi_axpy(2, share, F + 2 * (body->markers.first + k * markers / pairs),
                     sim->shown_forces + 2 * (body->first + k * body->count / pairs));
    }
    return sim->shown_forces;
}

fsi_snapshot fsi_sim_snapshot(fsi_sim *sim)
{
    const fsi_structure *s = &sim->system.structure;
    fsi_snapshot out = {.step = sim->system.now.step,
                        .nx = sim->system.fluid.grid.nx,
                        .ny = sim->system.fluid.grid.ny,
                        .n_points = s->n_shown,
                        .time = fsi_clock(&sim->system),
                        .lx = sim->system.fluid.grid.lx,
                        .ly = sim->system.fluid.grid.ly,
                        .points = sim->system.now.X,
                        .forces = shown_forces(sim),
                        .field = make_field,
                        .source = sim};
    FSI_EACH_PART (part, s)
        if (part->kind->show)
            part->kind->show(part, &out);
    return out;
}
