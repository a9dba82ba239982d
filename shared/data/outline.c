#include "shared/data/outline.h"

#include "shared/data/trajectory.h"

#include <math.h>

static const double widest_gap = 2.5; /* a gap this many times its neighbours ends a chain */

static double gap(const double *x, long a, long b)
{
    return hypot(x[2 * b] - x[2 * a], x[2 * b + 1] - x[2 * a + 1]);
}

static bool ends_chain(long n, const double *x, long a)
{
    if (a == n - 1)
        return true;
    const double around = fmax(a > 0 ? gap(x, a - 1, a) : 0, a + 2 < n ? gap(x, a + 1, a + 2) : 0);
    return n > 2 && gap(x, a, a + 1) > widest_gap * around;
}

/* The closing edge must also be short beside the chain, or a short straight one would close. */
static bool is_closed(const double *x, long first, long last)
{
    double length = 0;
    for (long a = first; a < last; a++)
        length += gap(x, a, a + 1);
    return last - first >= 2 &&
           gap(x, last, first) <= fmin(0.75 * length, widest_gap * fmax(gap(x, first, first + 1),
                                                                        gap(x, last - 1, last)));
}

fsi_status fsi_outline_of(fsi_ctx *ctx, long n_points, const double *x, fsi_outline *out)
{
    long count = 0;
    for (long a = 0; a < n_points; a++)
        count += ends_chain(n_points, x, a);
    *out = (fsi_outline){.n_points = n_points};
    FSI_NEW(ctx, out->chains, count);
    for (long a = 0, first = 0; a < n_points; a++)
        if (ends_chain(n_points, x, a)) {
            out->chains[out->n_chains++] =
                (fsi_chain){first, a - first + 1, is_closed(x, first, a)};
            first = a + 1;
        }
    return FSI_OK;
}

double fsi_perimeter(const fsi_outline *outline, const double *x)
{
    double length = 0;
    for (const fsi_chain *chain = outline->chains; chain < outline->chains + outline->n_chains;
         chain++)
        for (long k = 0; k < fsi_chain_edges(chain); k++)
            length += gap(x, fsi_chain_point(chain, k), fsi_chain_point(chain, k + 1));
    return length;
}

double fsi_area(const fsi_outline *outline, const double *x)
{
    double total = NAN;
    for (const fsi_chain *chain = outline->chains; chain < outline->chains + outline->n_chains;
         chain++) {
        const double *origin = x + 2 * chain->first;
        double twice = 0;
        for (const double *a = origin + 2; a < origin + 2 * (chain->count - 1); a += 2)
            twice +=
                (a[0] - origin[0]) * (a[3] - origin[1]) - (a[1] - origin[1]) * (a[2] - origin[0]);
        if (chain->closed)
            total = (isnan(total) ? 0 : total) + fabs(twice) / 2;
    }
    return total;
}

double fsi_best_fit_rotation(long n_points, const double *reference, const double *x,
                             double *deformation)
{
    double from[2], to[2], along = 0, across = 0;
    fsi_centroid(n_points, reference, from);
    fsi_centroid(n_points, x, to);
    for (long i = 0; i < 2 * n_points; i += 2) {
        const double rx = reference[i] - from[0], ry = reference[i + 1] - from[1];
        along += rx * (x[i] - to[0]) + ry * (x[i + 1] - to[1]);
        across += ry * (x[i] - to[0]) - rx * (x[i + 1] - to[1]);
    }
    const double angle = atan2(across, along), c = cos(angle), s = sin(angle);
    if (deformation)
        *deformation = 0;
    for (long i = 0; deformation && i < 2 * n_points; i += 2) {
        const double rx = reference[i] - from[0], ry = reference[i + 1] - from[1];
        *deformation = fmax(*deformation, hypot(c * rx + s * ry - (x[i] - to[0]),
                                                c * ry - s * rx - (x[i + 1] - to[1])));
    }
    return angle;
}
