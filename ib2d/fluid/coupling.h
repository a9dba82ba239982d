/* Spreading and interpolation between points and the grid; each is the other's adjoint. */
#ifndef FSI_COUPLING_H
#define FSI_COUPLING_H

#include "ib2d/fluid/grid.h"

/* The stencils of a set of points, found once and used for both directions. */
typedef struct {
    const fsi_grid *grid;
    const fsi_scheme *scheme;
    long count, batches; /* of points, and of runs of them */
    fsi_stencil *stencils;
    int workers;
    long (*reach)[2]; /* the rows [low, high) of each batch, for sharing out the spreading */
    long *load;       /* batches that start below each row */
} fsi_coupling;

fsi_status fsi_coupling_new(fsi_ctx *ctx, const fsi_grid *grid, const fsi_scheme *scheme,
                            long count, fsi_coupling *out);
void fsi_coupling_locate(const fsi_coupling *coupling, const double *points);
/* values = the two fields at the points, interleaved. */
void fsi_interpolate(const fsi_coupling *coupling, double *const fields[2], double *values);
/* The same at other points, whose stencils are not kept. */
void fsi_interpolate_at(const fsi_coupling *coupling, const double *points, double *const fields[2],
                        double *values);
/* fields += Σ_a values_a weights_a W(X_a) / (Δx Δy). Each node adds its points in their order, so
 * the result does not depend on the number of threads. */
void fsi_spread(const fsi_coupling *coupling, const double *values, const double *weights,
                double *const fields[2]);

#endif
