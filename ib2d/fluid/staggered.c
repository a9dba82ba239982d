/* The area-conserving scheme: a staggered grid with composite B-spline kernels (Gruninger and
 * Griffith, arXiv:2408.08280). Each component is interpolated with the cubic spline along its own
 * direction and the quadratic one across it. The cubic's derivative is a difference of quadratics,
 * so the divergence of the interpolant is an interpolant of the discrete divergence: zero. */
#include "ib2d/fluid/grid.h"
#include "shared/parallel.h"

/* Along one axis: the cubic on the whole nodes and the quadratic on the half nodes. Both start at
 * the node before the one below the point. */
FSI_INLINE long splines(double cells, long n, double cubic[4], double quadratic[4])
{
    double r;
    const long node = fsi_node_below(cells, n, &r);
    const double s = 1 - r, sixth = 1.0 / 6;
    cubic[0] = s * s * s * sixth;
    cubic[1] = 4 * sixth - r * r * (1 - r / 2);
    cubic[2] = 4 * sixth - s * s * (1 - s / 2);
    cubic[3] = r * r * r * sixth;
    quadratic[0] = s * s / 2;
    quadratic[1] = 0.5 + r * s;
    quadratic[2] = r * r / 2;
    quadratic[3] = 0;
    return fsi_wrap(node - 1, n);
}

FSI_VECTORISED static void locate(const fsi_grid *grid, long count, const double *points,
                                  fsi_stencil *stencils)
{
    const double sx = 1 / grid->dx, sy = 1 / grid->dy;
    for (long a = 0; a < count; a++) {
        fsi_stencil *u = &stencils[2 * a], *v = u + 1;
        u->i = v->i = splines(points[2 * a] * sx, grid->nx, u->wx, v->wx);
        u->j = v->j = splines(points[2 * a + 1] * sy, grid->ny, v->wy, u->wy);
    }
}

/* N(u) = div(u ⊗ u) with centred fluxes, which conserves momentum and kinetic energy. */
FSI_VECTORISED static void advect(const fsi_grid *grid, const fsi_velocity_rows *rows,
                                  double factor, double *rx, double *ry)
{
    const double cx = factor / (4 * grid->dx), cy = factor / (4 * grid->dy);
    const double *us = rows->u[0], *u = rows->u[1], *un = rows->u[2], *vs = rows->v[0],
                 *v = rows->v[1], *vn = rows->v[2];
    const long nx = grid->nx;
#pragma omp simd
    for (long i = 0; i < nx; i++) {
        const double east = u[i] + u[i + 1], west = u[i] + u[i - 1], north = v[i] + vn[i],
                     south = v[i] + vs[i];
        const double corner = (u[i] + us[i]) * (v[i] + v[i - 1]);
        rx[i] +=
            cx * (east * east - west * west) + cy * ((un[i] + u[i]) * (vn[i] + vn[i - 1]) - corner);
        ry[i] += cy * (north * north - south * south) +
                 cx * ((u[i + 1] + us[i + 1]) * (v[i + 1] + v[i]) - corner);
    }
}

const fsi_scheme fsi_staggered_scheme = {true, 0.26, locate, advect};
