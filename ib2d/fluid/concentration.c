#include "ib2d/fluid/concentration.h"

#include "shared/parallel.h"

static const double least_roughness = 1e-6; /* keeps WENO's weights finite on smooth data */
static const double largest_sound_norm = 1e150;

FSI_INLINE double square(double x)
{
    return x * x;
}

/* Fifth-order WENO slope at c[0], times the spacing, from c[−3] to c[3]. As in IB2d, the
 * smoothness indicators are the same for both signs of the velocity, and the third is one-sided
 * towards c[2]. */
FSI_INLINE double weno(const double *c, bool forward)
{
    double d[6], slope = 0, total = 0;
    for (int k = 0; k < 6; k++)
        d[k] = c[k - 2] - c[k - 3];
    const double S[4] = {2 * d[0] - 7 * d[1] + 11 * d[2], -d[1] + 5 * d[2] + 2 * d[3],
                         2 * d[2] + 5 * d[3] - d[4], 11 * d[3] - 7 * d[4] + 2 * d[5]};
    const double roughness[3] = {13.0 / 12 * square(d[2] - d[1]) + square(3 * d[2] - d[1]) / 4,
                                 13.0 / 12 * square(d[3] - d[2]) + square(d[2] + d[3]) / 4,
                                 13.0 / 12 * square(d[4] - d[3]) + square(3 * d[4] - d[3]) / 4};
    const double ideal[3] = {forward ? 0.1 : 0.3, 0.6, forward ? 0.3 : 0.1};
    for (int k = 0; k < 3; k++) {
        const double weight = ideal[k] / square(least_roughness + roughness[k]);
        slope += weight * S[forward ? k : k + 1];
        total += weight;
    }
    return slope / (6 * total);
}

typedef struct {
    const fsi_concentration *scalar;
    const fsi_fluid *fluid;
    int first_axis, last_axis;
} sweep;

/* Nothing passes a boundary by diffusion, so values are mirrored in it. */
FSI_INLINE long neighbour(const fsi_grid *grid, int axis, long i)
{
    const long n = axis ? grid->ny : grid->nx;
    return !fsi_is_bounded(grid, axis) ? fsi_wrap(i, n) : i < 0 ? -i : i > n ? 2 * n - i : i;
}

/* κ C_xx − u δC along one axis. */
FSI_INLINE double rate_along(const fsi_concentration *scalar, const fsi_fluid *fluid, int axis,
                             long i, long j)
{
    const fsi_grid *grid = &fluid->grid;
    const long reach = scalar->uses_weno ? 3 : 1;
    double line[7] = {0}, *c = line + 3;
    for (long k = -reach; k <= reach; k++)
        c[k] = axis ? fsi_field_row(grid, scalar->C, neighbour(grid, 1, j + k))[i]
                    : fsi_field_row(grid, scalar->C, j)[neighbour(grid, 0, i + k)];
    const double u = fsi_shifted(grid, fluid->u[axis], axis, -1, i, j),
                 h = axis ? grid->dy : grid->dx;
    const double upwind = u > 0 ? c[0] - c[-1] : c[1] - c[0],
                 slope = scalar->uses_weno ? weno(c, u > 0) : upwind;
    return (scalar->diffusivity * (c[1] - 2 * c[0] + c[-1]) / h - u * slope) / h;
}

FSI_VECTORISED static void sweep_rows(void *data, fsi_share share)
{
    const sweep *s = data;
    const fsi_grid *grid = &s->fluid->grid;
    for (long j = share.begin; j < share.end; j++)
        for (long i = 0; i < grid->nx + fsi_is_bounded(grid, 0); i++) {
            const bool is_held = i == 0 && grid->boundary[0] == FSI_INFLOW;
            double rate = 0;
            for (int axis = s->first_axis; !is_held && axis <= s->last_axis; axis++)
                rate += rate_along(s->scalar, s->fluid, axis, i, j);
            fsi_field_row(grid, s->scalar->next, j)[i] =
                fsi_field_row(grid, s->scalar->C, j)[i] + s->fluid->dt * rate;
        }
}

/* Per unit of its rate, at a point where the concentration is c. */
static double source_at(const fsi_concentration *scalar, double c)
{
    if (scalar->source == FSI_CONSTANT_SOURCE)
        return 1;
    return scalar->source == FSI_LIMITED_SOURCE ? scalar->saturation - c : c;
}

/* next += Δt Q. The coupling moves pairs of values; the second of each is zero here. */
static void add_source(const fsi_concentration *scalar, double dt, const double *points)
{
    fsi_coupling_locate(&scalar->coupling, points);
    fsi_interpolate(&scalar->coupling, (double *[]){scalar->C, scalar->C}, scalar->values);
    for (double *c = scalar->values; c < scalar->values + 2 * scalar->coupling.count; c += 2) {
        c[0] = dt * scalar->source_rate * source_at(scalar, c[0]);
        c[1] = 0;
    }
    fsi_spread(&scalar->coupling, scalar->values, scalar->weights,
               (double *[]){scalar->next, scalar->next});
}

static void take_next(fsi_concentration *scalar)
{
    double *old = scalar->C;
    scalar->C = scalar->next;
    scalar->next = old;
}

bool fsi_advance_concentration(fsi_concentration *scalar, const fsi_fluid *fluid,
                               const double *points)
{
    const long rows = fluid->grid.ny + fsi_is_bounded(&fluid->grid, 1);
    sweep last = {scalar, fluid, .first_axis = 0, .last_axis = 1};
    if (scalar->is_split) {
        fsi_parallel(fluid->workers, rows, sweep_rows, &(sweep){scalar, fluid, 0, 0});
        take_next(scalar);
        last.first_axis = 1;
    }
    fsi_parallel(fluid->workers, rows, sweep_rows, &last);
    if (scalar->source != FSI_NO_SOURCE)
        add_source(scalar, fluid->dt, points);
    take_next(scalar);
    return fsi_mat_norm(fsi_field_view(&fluid->grid, scalar->C)) < largest_sound_norm;
}

double fsi_diffusion_rate(const fsi_concentration *scalar, const fsi_grid *grid)
{
    const double h = fsi_shorter_cell_side(grid);
    return (scalar->is_split ? 4 : 8) * scalar->diffusivity / (h * h);
}
