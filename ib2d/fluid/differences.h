/* The discrete curl and divergence, under either scheme. */
#ifndef FSI_IB2D_FLUID_DIFFERENCES_H
#define FSI_IB2D_FLUID_DIFFERENCES_H

#include "ib2d/fluid/grid.h"
#include "shared/parallel.h"

/* Differences are centred (reach 1) or between neighbours (reach 0): this is all that Solve knows
 * of the scheme. */
typedef struct {
    long reach;
    double cx, cy;
} fsi_difference;

FSI_INLINE fsi_difference fsi_difference_of(const fsi_grid *grid)
{
    const long reach = grid->scheme->staggered ? 0 : 1;
    return (fsi_difference){reach, 1 / ((double)(1 + reach) * grid->dx),
                            1 / ((double)(1 + reach) * grid->dy)};
}

/* out = D_x v − D_y u, from the rows of u below, at and above this one. */
FSI_INLINE void fsi_curl_row(const fsi_grid *grid, const double *const u[3], const double *v,
                             double *out)
{
    const fsi_difference d = fsi_difference_of(grid);
    const double *south = u[0], *north = u[1 + d.reach], *east = v + d.reach;
    const long nx = grid->nx;
#pragma omp simd
    for (long i = 0; i < nx; i++)
        out[i] = d.cx * (east[i] - v[i - 1]) - d.cy * (north[i] - south[i]);
}

FSI_INLINE double fsi_divergence_at(const fsi_grid *grid, const double *u, const double *const v[3],
                                    long i)
{
    const fsi_difference d = fsi_difference_of(grid);
    return d.cx * (u[i + 1] - u[i - d.reach]) + d.cy * (v[2][i] - v[1 - d.reach][i]);
}

#endif
