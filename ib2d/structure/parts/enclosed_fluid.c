/* The interpolated flow is integrated along rays from the centroid to each marker. The nodes move
 * with the body, so the result is smooth in time. Rays that leave an outline that is not convex
 * come back with the other sign. */
#include "ib2d/structure/parts/enclosed_fluid.h"

#include "ib2d/fluid/coupling.h"

#include <gsl/gsl_integration.h>

/* A row of the table, for each body, has x, y and the angular momentum of each of these. */
enum { LAST = 0, EARLIER = FSI_POSE_SIZE, RATE = 2 * FSI_POSE_SIZE, COLUMNS = 3 * FSI_POSE_SIZE };
enum { ANGULAR = FSI_POSE_ANGLE, FEWEST_NODES = 3, MOST_NODES = 16 };
static const double node_spacing = 2; /* on a ray, in cells */

/* Gauss's rule on [0, 1]. */
typedef struct {
    long count;
    double place[MOST_NODES], weight[MOST_NODES];
} ray_rule;

typedef struct {
    const fsi_structure *structure;
    const fsi_fluid *fluid;
    ray_rule *rules; /* for each body; empty if it is open */
    fsi_coupling coupling;
    double *nodes, *velocities;
    double (*centres)[2];
} enclosure;

fsi_status fsi_add_enclosed_fluid(fsi_ctx *ctx, fsi_structure *structure)
{
    fsi_part *part;
    enclosure *e;
    FSI_TRY(fsi_add_part(ctx, structure, &fsi_enclosed_fluid, structure->n_bodies, COLUMNS, &part));
    FSI_NEW(ctx, e, 1);
    e->structure = structure;
    part->data = e;
    part->is_of_bodies = true;
    return FSI_OK;
}

/* GSL has tables of these orders, so it allocates nothing. */
static void choose_rule(const fsi_body *body, const fsi_grid *grid, ray_rule *rule)
{
    const double radius = fmax(body->size[0], body->size[1]) / (2 * fsi_shorter_cell_side(grid));
    rule->count = (long)fmin(MOST_NODES, FEWEST_NODES + radius / node_spacing);
    gsl_integration_glfixed_table *table = gsl_integration_glfixed_table_alloc((size_t)rule->count);
    for (long k = 0; k < rule->count; k++)
        gsl_integration_glfixed_point(0, 1, (size_t)k, &rule->place[k], &rule->weight[k], table);
    gsl_integration_glfixed_table_free(table);
}

static void place_nodes(const enclosure *e, const double *x)
{
    double *node = e->nodes;
    for (long b = 0; b < e->structure->n_bodies; b++) {
        const fsi_polygon outline = fsi_outline_at(&e->structure->bodies[b], x);
        double *centre = e->centres[b];
        if (outline.is_closed)
            fsi_copy(2, fsi_region_of(outline).centre, centre);
        for (long a = 0; a < outline.n; a++)
            for (long k = 0; k < e->rules[b].count; k++)
                for (int c = 0; c < 2; c++)
                    *node++ = centre[c] + e->rules[b].place[k] * (outline.x[2 * a + c] - centre[c]);
    }
}

/* `velocity` is that at the body's nodes. A rigid body's true outline is a little larger than the
 * polygon of its markers, so its momenta are scaled to the true mass and moment of inertia. */
static void integrate(const enclosure *e, long b, const double *x, const double *velocity,
                      double momentum[FSI_POSE_SIZE])
{
    const fsi_body *body = &e->structure->bodies[b];
    const fsi_polygon outline = fsi_outline_at(body, x);
    const ray_rule *rule = &e->rules[b];
    double area = 0, polar_moment = 0;
    fsi_zero(FSI_POSE_SIZE, momentum);
    for (long a = 0; a < outline.n; a++) {
        const double *before = fsi_corner(outline, a - 1), *after = fsi_corner(outline, a + 1);
        const double r[2] = {outline.x[2 * a] - e->centres[b][0],
                             outline.x[2 * a + 1] - e->centres[b][1]};
        const double sweep = (r[0] * (after[1] - before[1]) - r[1] * (after[0] - before[0])) / 2;
        area += sweep / 2;
        polar_moment += sweep * (r[0] * r[0] + r[1] * r[1]) / 4;
        for (long k = 0; k < rule->count; k++, velocity += 2) {
            const double s = rule->place[k], patch = sweep * s * rule->weight[k];
            momentum[0] += patch * velocity[0];
            momentum[1] += patch * velocity[1];
            momentum[ANGULAR] += patch * s * (r[0] * velocity[1] - r[1] * velocity[0]);
        }
    }
    const double orientation = area < 0 ? -1 : 1; /* a range of points may run clockwise */
    fsi_scale(2, body->is_rigid ? body->fluid_mass / area : orientation * e->fluid->rho, momentum);
    momentum[ANGULAR] *=
        body->is_rigid ? body->fluid_inertia / polar_moment : orientation * e->fluid->rho;
}

/* Into the columns LAST. */
static void measure(const fsi_part *part, const double *x)
{
    const enclosure *e = part->data;
    const double *velocity = e->velocities;
    place_nodes(e, x);
    fsi_interpolate_at(&e->coupling, e->nodes, e->fluid->u, e->velocities);
    for (long b = 0; b < part->table.rows; b++)
        if (e->rules[b].count > 0) {
            integrate(e, b, x, velocity, fsi_row(part->table, b) + LAST);
            velocity += 2 * e->rules[b].count * e->structure->bodies[b].markers.count;
        }
}

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    enclosure *e = part->data;
    const fsi_grid *grid = &around->fluid->grid;
    long n_nodes = 0;
    e->fluid = around->fluid;
    FSI_NEW(ctx, e->rules, part->table.rows);
    FSI_NEW(ctx, e->centres, part->table.rows);
    for (long b = 0; b < part->table.rows; b++) {
        const fsi_body *body = &e->structure->bodies[b];
        if (body->markers.is_closed)
            choose_rule(body, grid, &e->rules[b]);
        n_nodes += e->rules[b].count * body->markers.count;
    }
    FSI_NEW(ctx, e->nodes, 2 * n_nodes);
    FSI_NEW(ctx, e->velocities, 2 * n_nodes);
    FSI_TRY(fsi_coupling_new(ctx, grid, grid->scheme, n_nodes, &e->coupling));
    fsi_restart_enclosed_fluid(part, e->structure->points);
    /* The impulse that set the stream going has pushed each body as it would the fluid in its
     * place. With no momentum in the past, the first step counts that push. */
    fsi_mat_zero(fsi_cols(part->table, LAST, 2));
    fsi_mat_zero(fsi_cols(part->table, EARLIER, 2));
    return FSI_OK;
}

void fsi_restart_enclosed_fluid(const fsi_part *part, const double *x)
{
    measure(part, x);
    fsi_mat_copy(fsi_cols(part->table, LAST, FSI_POSE_SIZE),
                 fsi_cols(part->table, EARLIER, FSI_POSE_SIZE));
}

/* It has no rows, but is among the parts that are solved for, to be given their backward
 * difference. */
static long most_rows(const fsi_part *part)
{
    (void)part;
    return 0;
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)part, (void)about, (void)rows, (void)frames;
    return 0;
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    const fsi_bdf bdf = solved->bdf;
    for (long b = 0; b < part->table.rows; b++) {
        double *row = fsi_row(part->table, b);
        for (int k = 0; k < FSI_POSE_SIZE; k++) {
            row[RATE + k] = -fsi_bdf_base(bdf, row[LAST + k], row[EARLIER + k]) / bdf.gamma;
            row[EARLIER + k] = row[LAST + k];
        }
    }
    measure(part, now->X);
    fsi_mat_add(1 / bdf.gamma, fsi_cols(part->table, LAST, FSI_POSE_SIZE), 1,
                fsi_cols(part->table, RATE, FSI_POSE_SIZE));
}

const double *fsi_inner_momentum_rates(const fsi_part *enclosed, long body)
{
    return fsi_row(enclosed->table, body) + RATE;
}

void fsi_inner_momentum(const fsi_part *enclosed, long body, bool is_earlier,
                        double out[FSI_POSE_SIZE])
{
    fsi_copy(FSI_POSE_SIZE, fsi_row(enclosed->table, body) + (is_earlier ? EARLIER : LAST), out);
}

const fsi_part_kind fsi_enclosed_fluid = {
    .name = "of_bodies/enclosed_fluid",
    .start = start,
    .most_rows = most_rows,
    .linearise = linearise,
    .commit = commit,
};
