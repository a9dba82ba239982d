/* The flow that is saved beside a trajectory: another trajectory, whose components are the values
 * of a field on a coarse grid, row by row from the bottom, with u and v interleaved. */
#ifndef FSI_FLOW_FILE_H
#define FSI_FLOW_FILE_H

#include "shared/data/trajectory.h"

typedef struct {
    long values; /* at each node: 1 for vorticity, 2 for velocity */
    long width, height;
    double box[2], cell[2]; /* the sizes of the simulation's box and of one of its cells */
    long block;             /* cells along the side of the square that a node averages */
} fsi_flow_grid;

/* NAME.flow.nc for NAME.EXTENSION; NULL without memory. */
char *fsi_flow_path(fsi_ctx *ctx, const char *trajectory);
/* The lines that describe the grid in the record of such a file; NULL without memory. */
char *fsi_flow_grid_record(fsi_ctx *ctx, const fsi_flow_grid *grid);
/* Refuses a record that does not describe `size` values. */
fsi_status fsi_flow_grid_of(fsi_ctx *ctx, const char *path, const char *record, long size,
                            fsi_flow_grid *out);
/* The flow beside a trajectory, at that trajectory's times, which it must all have. */
fsi_status fsi_read_flow(fsi_ctx *ctx, const fsi_trajectory *beside, fsi_trajectory *flow,
                         fsi_flow_grid *grid);

#endif
