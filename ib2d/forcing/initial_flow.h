/* The flow at t = 0. */
#ifndef FSI_IB2D_FORCING_INITIAL_FLOW_H
#define FSI_IB2D_FORCING_INITIAL_FLOW_H

#include "ib2d/fluid/solver.h"
#include "shared/options/options.h"

typedef struct {
    double velocity[2];  /* uniform */
    double vortex_speed; /* of the Taylor-Green vortex; 0 for none */
    bool follows_inlet;  /* it starts with the inlet's profile all along */
    bool sheared;
    double shear_rate, shear_centre; /* du/dy, and the y at which the shear is at rest */
} fsi_initial_flow;

fsi_status fsi_read_initial_flow(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                                 const fsi_grid *grid, long series, fsi_initial_flow *out);
void fsi_start_flow(const fsi_initial_flow *flow, fsi_fluid *fluid);
/* The shear's u in row j: straight between walls, and otherwise a triangle wave, which is periodic.
 */
double fsi_shear_profile(const fsi_initial_flow *flow, const fsi_grid *grid, long j);
/* Component c of the Taylor-Green vortex. */
double fsi_taylor_green(const fsi_initial_flow *flow, const fsi_grid *grid, int c, double x,
                        double y);

#endif
