#include "ib2d/step/inflow.h"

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

fsi_status fsi_read_inflow(fsi_ctx *ctx, const fsi_options *options, const fsi_fluid *fluid,
                           fsi_inflow *out)
{
    const fsi_grid *grid = &fluid->grid;
    const fsi_value *box = &options->values[OPT_INFLOW_BOX];
    *out = (fsi_inflow){.walls = fsi_list(options, OPT_INFLOW_WALLS),
                        .waveform = (fsi_waveform)options->values[OPT_INFLOW_WAVE].word,
                        .frequency = fsi_real(options, OPT_INFLOW_FREQUENCY)};
    if (out->walls && !(out->walls[0] < out->walls[1]))
        return FSI_REFUSE(ctx, "%s: inflow_walls must be y0 y1 with y0 < y1; correct it",
                          fsi_origin(options, OPT_INFLOW_WALLS));
    if (box->count == 0)
        return FSI_OK;
    if (box->count != 4 || !covers_a_cell(box->list, grid->dx, grid->lx) ||
        !covers_a_cell(box->list + 2, grid->dy, grid->ly))
        return FSI_REFUSE(ctx,
                          "%s: inflow_box must be x0 x1 y0 y1, in the box and at least one cell "
                          "wide and high; correct it",
                          box->origin);
    out->stiffness = fsi_real_or(options, OPT_INFLOW_STIFFNESS, fluid->rho / (2 * fluid->dt));
    fsi_copy(2, fsi_list(options, OPT_INFLOW_VELOCITY), out->velocity);
    for (int c = 0; c < 2; c++)
        for (int axis = 0; axis < 2; axis++)
            nodes_between(grid, c, axis, box->list + 2L * axis, out->nodes[c][axis]);
    return FSI_OK;
}

/* With its peak at 1. */
static double profile(const double *walls, double y)
{
    return walls ? fmax(0, 4 * (walls[1] - y) * (y - walls[0]) / pow(walls[1] - walls[0], 2)) : 1;
}

void fsi_add_inflow(const fsi_inflow *inflow, double time, fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    for (int c = 0; c < 2; c++) {
        const long *columns = inflow->nodes[c][0], *rows = inflow->nodes[c][1];
        const double peak =
            inflow->velocity[c] * fsi_wave_at(inflow->waveform, inflow->frequency * time);
        for (long j = rows[0]; j < rows[1]; j++) {
            const double U = peak * profile(inflow->walls, fsi_node(grid, c, 1, j)),
                         *u = fsi_field_row(grid, fluid->u[c], j);
            double *f = fsi_field_row(grid, fluid->f[c], j);
            for (long i = columns[0]; i < columns[1]; i++)
                f[i] -= inflow->stiffness * (u[i] - U);
        }
    }
}
