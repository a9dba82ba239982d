#include "ib2d/fluid/measures.h"

#include "ib2d/fluid/differences.h"

static void rows_around(const fsi_grid *grid, const double *field, long j, const double *rows[3])
{
    for (long k = 0; k < 3; k++)
        rows[k] = fsi_field_row(grid, field, j + k - 1);
}

void fsi_vorticity(const fsi_fluid *fluid, double *out)
{
    const fsi_grid *grid = &fluid->grid;
    const double *u[3];
    for (long j = 0; j < grid->ny; j++) {
        rows_around(grid, fluid->u[0], j, u);
        fsi_curl_row(grid, u, fsi_field_row(grid, fluid->u[1], j), out + j * grid->nx);
    }
}

double fsi_largest_divergence(const fsi_fluid *fluid)
{
    const fsi_grid *grid = &fluid->grid;
    const double *v[3];
    double largest = 0;
    for (long j = 0; j < grid->ny; j++) {
        rows_around(grid, fluid->u[1], j, v);
        for (long i = 0; i < grid->nx; i++) {
            const double size =
                fabs(fsi_divergence_at(grid, fsi_field_row(grid, fluid->u[0], j), v, i));
            largest = size > largest ? size : largest;
        }
    }
    return largest;
}

FSI_VECTORISED static fsi_flow_survey survey(const fsi_fluid *fluid, fsi_past_flows past)
{
    const fsi_grid *grid = &fluid->grid;
    const double cx = 1 / grid->dx, cy = 1 / grid->dy, ratio = past.ratio;
    double crossing_rate = 0, speed = 0, squares = 0, changes = 0, departures = 0;
    for (long at = 0; at < grid->ny * grid->stride; at += grid->stride) {
        const double *u = fluid->u[0] + at, *last_u = past.last[0] + at,
                     *earlier_u = past.earlier[0] + at;
        const double *v = fluid->u[1] + at, *last_v = past.last[1] + at,
                     *earlier_v = past.earlier[1] + at;
#pragma omp simd reduction(+ : squares, changes, departures) reduction(max : crossing_rate, speed)
        for (long i = 0; i < grid->nx; i++) {
            const double a = fabs(u[i]), b = fabs(v[i]), here = cx * a + cy * b,
                         faster = a > b ? a : b;
            const double du = u[i] - last_u[i], off_u = du - ratio * (last_u[i] - earlier_u[i]);
            const double dv = v[i] - last_v[i], off_v = dv - ratio * (last_v[i] - earlier_v[i]);
            crossing_rate = here > crossing_rate ? here : crossing_rate;
            speed = faster > speed ? faster : speed;
            squares += a * a + b * b;
            changes += du * du + dv * dv;
            departures += off_u * off_u + off_v * off_v;
        }
    }
    return (fsi_flow_survey){crossing_rate, speed, sqrt(squares), sqrt(changes), sqrt(departures)};
}

fsi_flow_survey fsi_survey_flow(const fsi_fluid *fluid, const fsi_past_flows *past)
{
    return survey(fluid, past ? *past : (fsi_past_flows){fluid->u, fluid->u, 0});
}

fsi_flow_totals fsi_total_flow(const fsi_fluid *fluid, double dt)
{
    const fsi_grid *grid = &fluid->grid;
    double squares = 0, mean = 0, cfl = 0, fastest = 0;
    for (long j = 0; j < grid->ny; j++) {
        const double *u = fsi_field_row(grid, fluid->u[0], j),
                     *v = fsi_field_row(grid, fluid->u[1], j);
        const double cx = dt / grid->dx, cy = dt / grid->dy;
#pragma omp simd reduction(+ : squares, mean) reduction(max : cfl, fastest)
        for (long i = 0; i < grid->nx; i++) {
            const double square = u[i] * u[i] + v[i] * v[i],
                         crossing = cx * fabs(u[i]) + cy * fabs(v[i]);
            squares += square;
            mean += u[i];
            cfl = crossing > cfl ? crossing : cfl;
            fastest = square > fastest ? square : fastest;
        }
    }
    return (fsi_flow_totals){.kinetic_energy = fluid->rho / 2 * squares * grid->dx * grid->dy,
                             .mean_u = mean / (double)(grid->nx * grid->ny),
                             .cfl = cfl,
                             .speed = sqrt(fastest)};
}

/* Bilinear, in a table whose node (0, 0) is at `origin`. Along a bounded axis it may have ghosts at
 * both ends; past its last node it is extrapolated. */
static double value_at(const fsi_grid *grid, fsi_mat values, const double origin[2],
                       bool has_ghosts, const double *place)
{
    long node[2];
    double share[2], sum = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double cells = (place[axis] - origin[axis]) / (axis ? grid->dy : grid->dx);
        node[axis] = (long)floor(cells);
        if (fsi_is_bounded(grid, axis))
            node[axis] =
                fsi_max(-(long)has_ghosts,
                        fsi_min(node[axis], (axis ? grid->ny : grid->nx) - 2 + has_ghosts));
        share[axis] = cells - (double)node[axis];
    }
    for (long k = 0; k < 4; k++)
        sum += (k % 2 ? share[0] : 1 - share[0]) * (k / 2 ? share[1] : 1 - share[1]) *
               fsi_row(values,
                       fsi_index(grid, 1, node[1] + k / 2))[fsi_index(grid, 0, node[0] + k % 2)];
    return sum;
}

void fsi_velocity_at(const fsi_fluid *fluid, const double place[2], double out[2])
{
    const fsi_grid *grid = &fluid->grid;
    for (int c = 0; c < 2; c++) {
        const double origin[2] = {fsi_node(grid, c, 0, 0), fsi_node(grid, c, 1, 0)};
        out[c] = value_at(grid, fsi_field_view(grid, fluid->u[c]), origin, true, place);
    }
}

double fsi_pressure_at(const fsi_grid *grid, const double *pressure, const double place[2])
{
    return value_at(grid, fsi_view(pressure, grid->ny, grid->nx), (double[]){0, 0}, false, place);
}

double fsi_pressure_near(const fsi_grid *grid, const double *pressure, double x, double y)
{
    double fraction, sum = 0;
    const long i = fsi_node_below(x / grid->dx, grid->nx, &fraction),
               j = fsi_node_below(y / grid->dy, grid->ny, &fraction);
    for (long k = 0; k < 4; k++)
        sum += pressure[fsi_wrap(j + k / 2, grid->ny) * grid->nx + fsi_wrap(i + k % 2, grid->nx)];
    return sum / 4;
}
