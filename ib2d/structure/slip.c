#include "ib2d/structure/slip.h"

/* Each is a multiple of the velocity with which the fluid answers a unit force at one point. */
static const double sawtooth_mobility = 0.05; /* for the difference of two neighbours' pressures */
static const double normal_mobility = 1e-4;   /* for any pressure on a rigid outline */
static const double uniform_pressure_mobility =
    0.2;                                     /* for a uniform pressure within a rigid outline */
static const double free_tip_mobility = 100; /* of the tip of an elastic line */
static const double most_slip = 1e4;         /* which an inviscid fluid gets */

fsi_status fsi_slip_new(fsi_ctx *ctx, const fsi_structure *structure, fsi_slip *out)
{
    out->structure = structure;
    FSI_NEW(ctx, out->of_point, structure->n_assemblies > 0 ? structure->n_points : 0);
    return FSI_OK;
}

/* Roughly the velocity of the fluid under a unit force at one point. Inertia and viscosity resist
 * it together. */
static double point_mobility(const fsi_fluid *fluid, double time)
{
    const double area = fsi_cell_width(&fluid->grid, 0) * fsi_cell_width(&fluid->grid, 1);
    return 1 / (5 * fluid->rho * area / time + 20 * fluid->mu);
}

static double edge_length(const double *a, const double *b)
{
    return sqrt((b[0] - a[0]) * (b[0] - a[0]) + (b[1] - a[1]) * (b[1] - a[1]));
}

/* The length of outline that marker k stands for. */
static double length_at(const fsi_body *body, fsi_polygon outline, long k)
{
    const double *here = outline.x + 2 * k;
    const double overhang = (k == 0 ? body->markers.overhang[0] : 0) +
                            (k == outline.n - 1 ? body->markers.overhang[1] : 0);
    return overhang + (edge_length(outline.x + 2 * fsi_neighbour(outline, k, -1), here) +
                       edge_length(here, outline.x + 2 * fsi_neighbour(outline, k, 1))) /
                          2;
}

/* c h, with h the width of a cell along the normal. */
static double slip_length(const fsi_grid *grid, const double tangent[2])
{
    const double x = tangent[1] * fsi_cell_width(grid, 0), y = tangent[0] * fsi_cell_width(grid, 1);
    return grid->scheme->slip_length * sqrt(x * x + y * y);
}

static void set_body(const fsi_body *body, const fsi_fluid *fluid, fsi_polygon outline,
                     double mobility, fsi_marker_slip *markers)
{
    for (long k = 0; k < outline.n; k++) {
        fsi_marker_slip *m = &markers[k];
        const long next = fsi_neighbour(outline, k, 1);
        fsi_tangent(outline.x + 2 * fsi_neighbour(outline, k, -1), outline.x + 2 * k,
                    outline.x + 2 * next, m->tangent);
        const double slip =
            slip_length(&fluid->grid, m->tangent) / (fluid->mu * length_at(body, outline, k));
        m->along =
            body->markers.slips ? fmin(slip, most_slip * mobility) : sawtooth_mobility * mobility;
        m->across = body->is_rigid ? normal_mobility * mobility : 0;
        m->next = body->markers.first + next;
        m->inner = body->markers.first_inner > 0 ? body->markers.first_inner + k : 0;
        m->first_marker = body->markers.first;
        m->to_all = body->is_rigid && outline.is_closed
                        ? uniform_pressure_mobility * mobility / (double)outline.n
                        : 0;
    }
    /* Each edge lets fluid flow from one marker to the other, so the enclosed area is kept. */
    for (long k = 0; k < fsi_edges(outline); k++) {
        const long next = fsi_neighbour(outline, k, 1);
        const double ratio = length_at(body, outline, next) / length_at(body, outline, k);
        markers[k].across += sawtooth_mobility * mobility * ratio;
        markers[next].across += sawtooth_mobility * mobility / ratio;
        markers[k].to_next = -sawtooth_mobility * mobility;
    }
    for (int end = 0; end < 2; end++)
        if (body->markers.is_loose[end]) {
            markers[end * (outline.n - 1)].along += free_tip_mobility * mobility;
            markers[end * (outline.n - 1)].across += free_tip_mobility * mobility;
        }
}

void fsi_set_slip(const fsi_slip *slip, const fsi_fluid *fluid, const double *x, double time)
{
    const fsi_structure *structure = slip->structure;
    for (long b = 0; b < structure->n_bodies; b++) {
        const fsi_body *body = &structure->bodies[b];
        if (body->markers.count > 0)
            set_body(body, fluid, fsi_outline_at(body, x), point_mobility(fluid, time),
                     slip->of_point + body->markers.first);
    }
}

static double normal_part(const fsi_marker_slip *m, const double v[2])
{
    return m->tangent[1] * v[0] - m->tangent[0] * v[1];
}

static void add_normal(const fsi_marker_slip *m, double size, double v[2])
{
    v[0] += size * m->tangent[1];
    v[1] -= size * m->tangent[0];
}

static void add_along(const fsi_marker_slip *m, const double force[2], double scale,
                      double velocity[2])
{
    const double along = scale * m->along * (m->tangent[0] * force[0] + m->tangent[1] * force[1]);
    velocity[0] += along * m->tangent[0];
    velocity[1] += along * m->tangent[1];
}

void fsi_add_slip_between(const fsi_slip *slip, long a, long b, const double force[2], double scale,
                          double velocity[2])
{
    const fsi_marker_slip *from = &slip->of_point[a], *to = &slip->of_point[b];
    const double across = (a == b ? from->across : 0) + (from->next == b ? from->to_next : 0) +
                          (to->next == a ? to->to_next : 0) +
                          (from->first_marker == to->first_marker ? from->to_all : 0);
    add_normal(to, scale * across * normal_part(from, force), velocity);
    if (a == b)
        add_along(from, force, scale, velocity);
}

static void add_slip_of_body(const fsi_slip *slip, fsi_markers markers, const double *force,
                             double scale, double *velocity)
{
    double outwards = 0;
    for (long a = markers.first; a < markers.first + markers.count; a++)
        outwards += normal_part(&slip->of_point[a], force + 2 * a);
    for (long a = markers.first; a < markers.first + markers.count; a++) {
        const fsi_marker_slip *m = &slip->of_point[a], *next = &slip->of_point[m->next];
        const double own = normal_part(m, force + 2 * a),
                     of_next = normal_part(next, force + 2 * m->next);
        add_along(m, force + 2 * a, scale, velocity + 2 * a);
        add_normal(m, scale * (m->across * own + m->to_next * of_next + m->to_all * outwards),
                   velocity + 2 * a);
        add_normal(next, scale * m->to_next * own, velocity + 2 * m->next);
    }
}

void fsi_add_slip(const fsi_slip *slip, const double *force, double scale, double *velocity)
{
    for (long k = 0; k < slip->structure->n_bodies; k++)
        add_slip_of_body(slip, slip->structure->bodies[k].markers, force, scale, velocity);
}

void fsi_move_forces_inwards(const fsi_slip *slip, double *force)
{
    for (long b = 0; b < slip->structure->n_bodies; b++) {
        const fsi_markers markers = slip->structure->bodies[b].markers;
        for (long k = 0; markers.first_inner > 0 && k < markers.count; k++) {
            const fsi_marker_slip *m = &slip->of_point[markers.first + k];
            const double normal = normal_part(m, force + 2 * (markers.first + k));
            add_normal(m, -normal, force + 2 * (markers.first + k));
            add_normal(m, normal, force + 2 * (markers.first_inner + k));
        }
    }
}

void fsi_read_velocities_inside(const fsi_slip *slip, double *velocity)
{
    for (long b = 0; b < slip->structure->n_bodies; b++) {
        const fsi_markers markers = slip->structure->bodies[b].markers;
        for (long k = 0; markers.first_inner > 0 && k < markers.count; k++) {
            const fsi_marker_slip *m = &slip->of_point[markers.first + k];
            double *own = velocity + 2 * (markers.first + k);
            add_normal(
                m, normal_part(m, velocity + 2 * (markers.first_inner + k)) - normal_part(m, own),
                own);
        }
    }
}
