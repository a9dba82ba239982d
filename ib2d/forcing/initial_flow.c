#include "ib2d/forcing/initial_flow.h"

#include "ib2d/setup/shapes.h"

fsi_status fsi_read_initial_flow(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                 const fsi_grid *grid, long series, fsi_initial_flow *out)
{
    const bool vortex = fsi_is(options, OPT_INITIAL_FLOW, "taylor_green");
    *out = (fsi_initial_flow){.vortex_speed = vortex ? fsi_real(options, OPT_VORTEX_SPEED) : 0,
                              .sheared = fsi_is(options, OPT_INITIAL_FLOW, "shear")};
    fsi_copy(2, fsi_list(options, OPT_FLOW_VELOCITY), out->velocity);
    out->follows_inlet =
        grid->boundary[0] == FSI_INFLOW && !fsi_given(options, OPT_FLOW_VELOCITY) && !out->sheared;
    if (!out->sheared)
        return FSI_OK;
    const double bottom = fsi_real(options, OPT_BOTTOM_VELOCITY),
                 top = fsi_real(options, OPT_TOP_VELOCITY);
    if (top != bottom && !fsi_given(options, OPT_SHEAR_RATE)) { /* Couette's flow */
        out->shear_rate = (top - bottom) / grid->ly;
        out->shear_centre = -bottom / out->shear_rate;
        return FSI_OK;
    }
    fsi_ellipse body = {0};
    body.centre[1] =
        fsi_given(options, OPT_CENTRE) ? fsi_list(options, OPT_CENTRE)[1] : grid->ly / 2;
    if (fsi_is(options, OPT_SHAPE, "ellipse") || fsi_is(options, OPT_SHAPE, "ring"))
        FSI_TRY(fsi_case_ellipse(ctx, options, folder, series, &body));
    else
        FSI_TRY(fsi_require(ctx, options, OPT_SHEAR_RATE, folder));
    out->shear_centre = body.centre[1];
    out->shear_rate = fsi_shear_rate(options, &body);
    return FSI_OK;
}

double fsi_taylor_green(const fsi_initial_flow *flow, const fsi_grid *grid, int c, double x,
                        double y)
{
    x *= 2 * FSI_PI / grid->lx;
    y *= 2 * FSI_PI / grid->ly;
    return flow->vortex_speed * (c == 0 ? sin(x) * cos(y) : -grid->ly / grid->lx * cos(x) * sin(y));
}

double fsi_shear_profile(const fsi_initial_flow *flow, const fsi_grid *grid, long j)
{
    if (fsi_is_bounded(grid, 1))
        return flow->shear_rate * (fsi_node(grid, 0, 1, j) - flow->shear_centre);
    const double y = fsi_nearest_image(fsi_node(grid, 0, 1, j) - flow->shear_centre, grid->ly);
    return flow->shear_rate * (fabs(y) <= grid->ly / 4 ? y : copysign(grid->ly / 2, y) - y);
}

void fsi_start_flow(const fsi_initial_flow *flow, fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    for (int c = 0; c < 2; c++)
        for (long j = 0; j < grid->ny; j++) {
            const double y = fsi_node(grid, c, 1, j),
                         shear = c == 0 ? fsi_shear_profile(flow, grid, j) : 0,
                         entering = c == 0 && flow->follows_inlet
                                        ? fsi_inlet_peak(&fluid->sides.inlet, 0, 0) *
                                              fsi_inlet_profile(&fluid->sides.inlet, y)
                                        : 0;
            double *u = fsi_field_row(grid, fluid->u[c], j);
            for (long i = 0; i <= grid->nx; i++)
                u[i] = flow->velocity[c] + shear + entering;
            for (long i = 0; flow->vortex_speed != 0 && i < grid->nx; i++)
                u[i] += fsi_taylor_green(flow, grid, c, fsi_node(grid, c, 0, i), y);
        }
}
