/* Inflow. By penalty, the nodes in a rectangle get the force −K (u − U). */
#ifndef FSI_IB2D_FORCING_INFLOW_H
#define FSI_IB2D_FORCING_INFLOW_H

#include "ib2d/fluid/solver.h"
#include "shared/options/options.h"

typedef struct {
    double stiffness;    /* K; 0 without inflow */
    long nodes[2][2][2]; /* half-open ranges: component, axis */
} fsi_inflow;

/* The walls' speeds, and U, which an inlet and the penalty share. */
fsi_status fsi_read_sides(fsi_ctx *ctx, const fsi_options *options, const fsi_grid *grid,
                          fsi_sides *out);
fsi_status fsi_read_inflow(fsi_ctx *ctx, const fsi_options *options, const fsi_fluid *fluid,
                           fsi_inflow *out);
void fsi_add_inflow(const fsi_inflow *inflow, double time, fsi_fluid *fluid);

#endif
