#include "ib2d/forcing/inflow.h"
#include "ib2d/settings/settings.h"

/* The nodes of component c whose coordinate lies in [low, high], as a half-open range. */
static void nodes_between(const fsi_grid *grid, int c, int axis, const double bounds[2],
                          long range[2])
{
    const long n = axis ? grid->ny : grid->nx;
    for (range[0] = 0; range[0] < n && fsi_node(grid, c, axis, range[0]) < bounds[0];)
        range[0]++;
    for (range[1] = range[0]; range[1] < n && fsi_node(grid, c, axis, range[1]) <= bounds[1];)
        range[1]++;
}

static bool covers_a_cell(const double bounds[2], double cell, double length)
{
    return bounds[1] - bounds[0] >= cell && bounds[1] >= 0 && bounds[0] < length;
}

fsi_status fsi_read_sides(fsi_ctx *ctx, const fsi_options *options, const fsi_grid *grid,
                          fsi_sides *out)
{
    const double *walls = fsi_list(options, OPT_INFLOW_WALLS);
    double open = 0;
    *out =
        (fsi_sides){{fsi_real(options, OPT_BOTTOM_VELOCITY), fsi_real(options, OPT_TOP_VELOCITY)},
                    {.walls = walls,
                     .waveform = (fsi_waveform)options->values[OPT_INFLOW_WAVE].word,
                     .frequency = fsi_real(options, OPT_INFLOW_FREQUENCY)}};
    fsi_copy(2, fsi_list(options, OPT_INFLOW_VELOCITY), out->inlet.velocity);
    if (walls && !(walls[0] < walls[1]))
        return FSI_REFUSE(ctx, "%s: inflow_walls must be y0 y1 with y0 < y1; correct it",
                          fsi_origin(options, OPT_INFLOW_WALLS));
    for (long j = 0; j < grid->ny; j++)
        open += fsi_inlet_profile(&out->inlet, fsi_node(grid, 0, 1, j));
    if (grid->boundary[0] == FSI_INFLOW && open == 0)
        return FSI_REFUSE(
            ctx,
            "%s: inflow_walls leaves no cell of the inlet open; give two heights between 0 and Ly",
            fsi_origin(options, OPT_INFLOW_WALLS));
    if (grid->boundary[0] == FSI_INFLOW && out->inlet.velocity[0] < 0)
        return FSI_REFUSE(ctx,
                          "%s: inflow_velocity points out of the box at x = 0, where the flow must "
                          "enter; make it positive",
                          fsi_origin(options, OPT_INFLOW_VELOCITY));
    return FSI_OK;
}

/* ρ/2Δt for the case's own step, so that dt = auto leaves the problem alone; without one, for the
 * step in which U crosses half a cell. */
static double usual_stiffness(const fsi_options *options, const fsi_fluid *fluid)
{
    const double dt = fsi_nominal_step(options), *U = fluid->sides.inlet.velocity,
                 crossings = fsi_crossing_rate(&fluid->grid, U);
    return dt > 0 ? fluid->rho / (2 * dt)
                  : fluid->rho * (crossings > 0 ? crossings : 1 / fluid->dt);
}

fsi_status fsi_read_inflow(fsi_ctx *ctx, const fsi_options *options, const fsi_fluid *fluid,
                           fsi_inflow *out)
{
    const fsi_grid *grid = &fluid->grid;
    const fsi_value *box = &options->values[OPT_INFLOW_BOX];
    *out = (fsi_inflow){0};
    if (box->count == 0)
        return FSI_OK;
    if (box->count != 4 || !covers_a_cell(box->list, fsi_cell_width(grid, 0), grid->lx) ||
        !covers_a_cell(box->list + 2, fsi_cell_width(grid, 1), grid->ly))
        return FSI_REFUSE(ctx,
                          "%s: inflow_box must be x0 x1 y0 y1, in the box and at least one cell "
                          "wide and high; correct it",
                          box->origin);
    out->stiffness = fsi_real_or(options, OPT_INFLOW_STIFFNESS, usual_stiffness(options, fluid));
    for (int c = 0; c < 2; c++)
        for (int axis = 0; axis < 2; axis++)
            nodes_between(grid, c, axis, box->list + 2L * axis, out->nodes[c][axis]);
    return FSI_OK;
}

void fsi_add_inflow(const fsi_inflow *inflow, double time, fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    for (int c = 0; c < 2; c++) {
        const long *columns = inflow->nodes[c][0], *rows = inflow->nodes[c][1];
        const double peak = fsi_inlet_peak(&fluid->sides.inlet, c, time);
        for (long j = rows[0]; j < rows[1]; j++) {
            const double U = peak * fsi_inlet_profile(&fluid->sides.inlet, fsi_node(grid, c, 1, j)),
                         *u = fsi_field_row(grid, fluid->u[c], j);
            double *f = fsi_field_row(grid, fluid->f[c], j);
            for (long i = columns[0]; i < columns[1]; i++)
                f[i] -= inflow->stiffness * (u[i] - U);
        }
    }
}
