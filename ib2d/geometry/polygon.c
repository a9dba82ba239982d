#include "ib2d/geometry/polygon.h"

void fsi_add_lump(fsi_lump *sum, fsi_lump part, double density)
{
    const double mass = density * part.mass, total = sum->mass + mass;
    if (mass == 0)
        return;
    sum->inertia += density * part.inertia +
                    sum->mass * mass / total * pow(fsi_distance(sum->centre, part.centre), 2);
    for (int c = 0; c < 2; c++)
        sum->centre[c] += mass / total * (part.centre[c] - sum->centre[c]);
    sum->mass = total;
}

/* As a fan of triangles about the first corner. */
fsi_lump fsi_region_of(fsi_polygon p)
{
    double area = 0, first[2] = {0}, second = 0;
    for (long k = 1; k + 1 < p.n; k++) {
        const double *a = fsi_corner(p, k), *b = a + 2, part = fsi_cross(p.x, a, b) / 2;
        area += part;
        for (int c = 0; c < 2; c++) {
            const double u = a[c] - p.x[c], v = b[c] - p.x[c];
            first[c] += part * (u + v) / 3;
            second += part * (u * u + u * v + v * v) / 6;
        }
    }
    if (area == 0)
        return (fsi_lump){0, {p.x[0], p.x[1]}, 0};
    return (fsi_lump){area,
                      {p.x[0] + first[0] / area, p.x[1] + first[1] / area},
                      second - (first[0] * first[0] + first[1] * first[1]) / area};
}

fsi_lump fsi_curve_of(fsi_polygon p)
{
    fsi_lump sum = {0, {p.x[0], p.x[1]}, 0};
    for (long k = 0; k < fsi_edges(p); k++) {
        const double *a = fsi_corner(p, k), *b = fsi_corner(p, k + 1), length = fsi_distance(a, b);
        fsi_add_lump(
            &sum, (fsi_lump){length, {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2}, pow(length, 3) / 12},
            1);
    }
    return sum;
}

void fsi_bounds_of(fsi_polygon p, double bounds[2][2])
{
    for (int axis = 0; axis < 2; axis++) {
        bounds[axis][0] = INFINITY;
        bounds[axis][1] = -INFINITY;
        for (long k = 0; k < p.n; k++) {
            bounds[axis][0] = fmin(bounds[axis][0], p.x[2 * k + axis]);
            bounds[axis][1] = fmax(bounds[axis][1], p.x[2 * k + axis]);
        }
    }
}

/* A ray along x from inside crosses the outline an odd number of times. */
bool fsi_encloses(fsi_polygon p, const double point[2])
{
    bool is_inside = false;
    for (long k = 0; p.is_closed && k < p.n; k++)
        is_inside ^= fsi_passes_on_the_right(fsi_corner(p, k), fsi_corner(p, k + 1), point);
    return is_inside;
}

double fsi_distance_to_edge(const double *a, const double *b, const double point[2])
{
    const double edge[2] = {b[0] - a[0], b[1] - a[1]},
                 along = (point[0] - a[0]) * edge[0] + (point[1] - a[1]) * edge[1],
                 share = along > 0 ? fmin(1, along / (edge[0] * edge[0] + edge[1] * edge[1])) : 0;
    return fsi_distance((double[]){a[0] + share * edge[0], a[1] + share * edge[1]}, point);
}

double fsi_distance_to(fsi_polygon p, const double point[2])
{
    double least = fsi_distance(p.x, point);
    for (long k = 0; k < fsi_edges(p); k++)
        least = fmin(least, fsi_distance_to_edge(fsi_corner(p, k), fsi_corner(p, k + 1), point));
    return least;
}

long fsi_nearest_corner(fsi_polygon p, const double point[2])
{
    long nearest = 0;
    for (long k = 1; k < p.n; k++)
        nearest =
            fsi_distance(p.x + 2 * k, point) < fsi_distance(p.x + 2 * nearest, point) ? k : nearest;
    return nearest;
}

void fsi_left_normal(fsi_polygon p, long k, double normal[2])
{
    const double *before = fsi_corner(p, k - 1), *after = fsi_corner(p, k + 1),
                 span = fsi_distance(before, after);
    normal[0] = span > 0 ? (before[1] - after[1]) / span : 0;
    normal[1] = span > 0 ? (after[0] - before[0]) / span : 0;
}

void fsi_move_rigidly(fsi_polygon p, const double about[2], double radians, const double to[2])
{
    const double c = cos(radians), s = sin(radians);
    for (double *x = p.x; x < p.x + 2 * p.n; x += 2) {
        const double u = x[0] - about[0], v = x[1] - about[1];
        x[0] = to[0] + c * u - s * v;
        x[1] = to[1] + s * u + c * v;
    }
}

void fsi_tangent(const double *before, const double *here, const double *after, double tangent[2])
{
    const double cusp_cosine = -0.5; /* a turn by more than 120° */
    const double in[2] = {here[0] - before[0], here[1] - before[1]},
                 out[2] = {after[0] - here[0], after[1] - here[1]};
    const double lengths =
        sqrt((in[0] * in[0] + in[1] * in[1]) * (out[0] * out[0] + out[1] * out[1]));
    const double sign = in[0] * out[0] + in[1] * out[1] < cusp_cosine * lengths ? -1 : 1;
    const double x = in[0] + sign * out[0], y = in[1] + sign * out[1], length = sqrt(x * x + y * y);
    tangent[0] = length > 0 ? x / length : 1;
    tangent[1] = length > 0 ? y / length : 0;
}

long fsi_neighbour(fsi_polygon p, long k, long step)
{
    const long other = k + step;
    return other >= 0 && other < p.n ? other : p.is_closed ? (other + p.n) % p.n : k;
}
