/* IB2d's scheme: centred differences on one grid, and Peskin's 4-point kernel. */
#include "ib2d/fluid/grid.h"
#include "shared/parallel.h"

/* The four weights share one square root. */
FSI_INLINE long peskin(double cells, long n, double w[4])
{
    double r;
    const long node = fsi_node_below(cells, n, &r);
    const double root = sqrt(1 + 4 * r - 4 * r * r);
    w[0] = (3 - 2 * r - root) / 8;
    w[1] = (3 - 2 * r + root) / 8;
    w[2] = (1 + 2 * r + root) / 8;
    w[3] = (1 + 2 * r - root) / 8;
    return fsi_wrap(node - 1, n);
}

FSI_VECTORISED static void locate(const fsi_grid *grid, long count, const double *points,
                                  fsi_stencil *stencils)
{
    const double sx = 1 / grid->dx, sy = 1 / grid->dy;
    for (long a = 0; a < count; a++) {
        stencils[a].i = peskin(points[2 * a] * sx, grid->nx, stencils[a].wx);
        stencils[a].j = peskin(points[2 * a + 1] * sy, grid->ny, stencils[a].wy);
    }
}

/* N(u) = u_x D_x u + u_y D_y u. IB2d adds ½ u div u, which is zero after a projection. */
FSI_VECTORISED static void advect(const fsi_grid *grid, const fsi_velocity_rows *rows,
                                  double factor, double *rx, double *ry)
{
    const double cx = factor / (2 * grid->dx), cy = factor / (2 * grid->dy);
    const double *us = rows->u[0], *u = rows->u[1], *un = rows->u[2], *vs = rows->v[0],
                 *v = rows->v[1], *vn = rows->v[2];
    const long nx = grid->nx;
#pragma omp simd
    for (long i = 0; i < nx; i++) {
        const double a = cx * u[i], b = cy * v[i];
        rx[i] += a * (u[i + 1] - u[i - 1]) + b * (un[i] - us[i]);
        ry[i] += a * (v[i + 1] - v[i - 1]) + b * (vn[i] - vs[i]);
    }
}

const fsi_scheme fsi_collocated_scheme = {false, 0.4, locate, advect};
