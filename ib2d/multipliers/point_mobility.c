#include "ib2d/multipliers/point_mobility.h"

enum { TAPERED_FINENESS = 4, TAPERED_BOX = 48 };
enum { MOST_WIDE_REACH = 100, MOST_WIDE_ENTRIES = 400, MOST_WIDE_FINENESS = 8, BOX_PER_REACH = 2 };
enum { MOST_DENSE_ROWS = 800, ROWS_OF_RIGID_MARKER = 2, ROWS_OF_ELASTIC_MARKER = 5 };
/* The wide table reaches from a body that stands on a wall to the far end of its image. */
static const double reach_per_span = 2.1, spare_reach = 4;

/* Link the markers of each assembly, and find its bounds. */
static void survey_assemblies(const fsi_point_mobility *model, const double *x)
{
    const fsi_structure *structure = model->structure;
    for (long k = 1; k <= structure->n_assemblies; k++)
        model->assemblies[k] =
            (fsi_assembly_model){.is_dense = model->assemblies[k].is_dense,
                                 .first_point = -1,
                                 .bounds = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (long a = structure->n_points - 1; structure->n_assemblies > 0 && a >= 0; a--) {
        fsi_assembly_model *assembly = &model->assemblies[structure->assembly[a]];
        if (structure->assembly[a] == 0 || !fsi_is_marker(structure, a))
            continue;
        model->next_in_assembly[a] = assembly->first_point;
        assembly->first_point = a;
        for (int axis = 0; axis < 2; axis++) {
            assembly->bounds[axis][0] = fmin(assembly->bounds[axis][0], x[2 * a + axis]);
            assembly->bounds[axis][1] = fmax(assembly->bounds[axis][1], x[2 * a + axis]);
        }
    }
}

/* Set `is_dense` of each assembly. `span` gets the longest diagonal of a dense one, in cells. */
static fsi_status choose_dense(fsi_ctx *ctx, const fsi_point_mobility *model, double *span)
{
    const fsi_structure *structure = model->structure;
    long *rows;
    FSI_NEW(ctx, rows, structure->n_assemblies + 1);
    for (const fsi_body *body = structure->bodies;
         body && body < structure->bodies + structure->n_bodies; body++)
        rows[fsi_assembly_of(structure, body->first)] +=
            body->markers.count * (body->is_rigid ? ROWS_OF_RIGID_MARKER : ROWS_OF_ELASTIC_MARKER);
    survey_assemblies(model, structure->points);
    *span = 0;
    for (long k = 1; k <= structure->n_assemblies; k++) {
        fsi_assembly_model *assembly = &model->assemblies[k];
        const double diagonal = hypot(assembly->bounds[0][1] - assembly->bounds[0][0],
                                      assembly->bounds[1][1] - assembly->bounds[1][0]);
        const double cells = diagonal / fsi_shorter_cell_side(&model->fluid->grid);
        assembly->is_dense = rows[k] <= MOST_DENSE_ROWS && cells < MOST_WIDE_REACH;
        *span = assembly->is_dense ? fmax(*span, cells) : *span;
    }
    return FSI_OK;
}

fsi_status fsi_point_mobility_new(fsi_ctx *ctx, const fsi_fluid *fluid,
                                  const fsi_structure *structure, fsi_point_mobility *out)
{
    const fsi_grid *grid = &fluid->grid;
    const long n = structure->n_points;
    double span;
    *out = (fsi_point_mobility){.fluid = fluid, .structure = structure};
    FSI_NEW(ctx, out->points, 2 * n);
    FSI_NEW(ctx, out->assemblies, structure->n_assemblies + 1);
    FSI_NEW(ctx, out->next_in_assembly, n);
    FSI_TRY(fsi_slip_new(ctx, structure, &out->slip));
    FSI_TRY(fsi_neighbours_new(ctx, grid, FSI_TAPERED_REACH, n, &out->neighbours));
    FSI_TRY(fsi_mobility_new(
        ctx, grid, (fsi_mobility_shape){FSI_TAPERED_REACH, TAPERED_FINENESS, TAPERED_BOX, true},
        &out->tapered));
    FSI_TRY(choose_dense(ctx, out, &span));
    out->has_wide = span > 0;
    const long reach = (long)fmin(MOST_WIDE_REACH, reach_per_span * span + spare_reach);
    const fsi_mobility_shape wide = {reach, fsi_min(MOST_WIDE_FINENESS, MOST_WIDE_ENTRIES / reach),
                                     BOX_PER_REACH * reach, false};
    return out->has_wide ? fsi_mobility_new(ctx, grid, wide, &out->wide) : FSI_OK;
}

static const fsi_mobility *table_of(const fsi_point_mobility *model, long assembly)
{
    return model->assemblies[assembly].is_dense ? &model->wide : &model->tapered;
}

static bool is_near_wall(const fsi_point_mobility *model, long assembly, int axis)
{
    const double *bounds = model->assemblies[assembly].bounds[axis],
                 reach = table_of(model, assembly)->reach[axis] * model->tapered.cell[axis];
    return fsi_has_walls(&model->fluid->grid, axis) &&
           2 * fmin(bounds[0], fsi_box_length(&model->fluid->grid, axis) - bounds[1]) < reach;
}

void fsi_set_point_mobility(fsi_point_mobility *model, const double *points,
                            fsi_response_times times)
{
    const long n = model->structure->n_points;
    if (times.viscous != model->times.viscous) {
        fsi_tabulate_mobility(model->fluid, times.viscous, &model->tapered);
        if (model->has_wide)
            fsi_tabulate_mobility(model->fluid, times.viscous, &model->wide);
    }
    model->times = times;
    fsi_copy(2 * n, points, model->points);
    fsi_sort_into_bins(&model->neighbours, n, points);
    survey_assemblies(model, points);
    for (long k = 1; k <= model->structure->n_assemblies; k++)
        model->assemblies[k].has_images = is_near_wall(model, k, 0) || is_near_wall(model, k, 1);
    fsi_set_slip(&model->slip, model->fluid, points, times.regularising);
}

int fsi_points_near(const fsi_point_mobility *model, long a, long heads[FSI_NEAR_BINS],
                    const long **next)
{
    const fsi_assembly_model *assembly = &model->assemblies[fsi_assembly_of(model->structure, a)];
    *next = assembly->is_dense ? model->next_in_assembly : model->neighbours.next;
    heads[0] = assembly->first_point;
    return assembly->is_dense ? 1
                              : fsi_bins_around(&model->neighbours, model->points + 2 * a, heads);
}

/* Along one axis: how far b is from a or from a mirror image of a, and the sign of that image's
 * force along the axis. */
typedef struct {
    double distance[3], sign[3];
    int count;
} images;

/* A dense assembly has an image only if the table reaches all of it, or the model would not be
 * definite. */
static inline images images_along(const fsi_point_mobility *model, long assembly, int axis,
                                  double a, double b)
{
    const fsi_grid *grid = &model->fluid->grid;
    const fsi_assembly_model *own = &model->assemblies[assembly];
    const fsi_mobility *table = table_of(model, assembly);
    const double reach = table->reach[axis] * table->cell[axis];
    images out = {{fsi_nearest_image(b - a, own->is_dense ? 0 : fsi_period(grid, axis))}, {1}, 1};
    for (int side = 0; own->has_images && fsi_has_walls(grid, axis) && side < 2; side++) {
        const double wall = side * fsi_box_length(grid, axis), distance = a + b - 2 * wall;
        if ((own->is_dense ? 2 * fabs(own->bounds[axis][!side] - wall) : fabs(distance)) < reach) {
            out.distance[out.count] = distance;
            out.sign[out.count++] = -1;
        }
    }
    return out;
}

/* The images let the fluid slip along a wall. Where it sticks, the kernel loses its weight within a
 * cell of the wall. This is what is left of it for a velocity along `axis`. */
static double weight_near_wall(const fsi_grid *grid, const double *place, int axis)
{
    const int across = 1 - axis;
    if (grid->boundary[across] != FSI_WALL)
        return 1;
    const double distance = place[across] < fsi_box_length(grid, across) / 2
                                ? place[across]
                                : fsi_box_length(grid, across) - place[across];
    const double cells = distance / fsi_cell_width(grid, across);
    return cells > 1 ? 1 : cells;
}

/* The fluid's share of the mobility between two places. False beyond the reach of the table. */
static bool through_fluid(const fsi_point_mobility *model, long assembly, const double *a,
                          const double *b, double m[2][2])
{
    const fsi_grid *grid = &model->fluid->grid;
    const fsi_mobility *table = table_of(model, assembly);
    const images x = images_along(model, assembly, 0, a[0], b[0]),
                 y = images_along(model, assembly, 1, a[1], b[1]);
    m[0][0] = m[0][1] = m[1][0] = m[1][1] = 0;
    for (int k = 0; k < x.count * y.count; k++) {
        const int i = k / y.count, j = k % y.count;
        double value[3];
        if (!fsi_mobility_at(table, (double[]){x.distance[i], y.distance[j]}, value)) {
            if (k == 0)
                return false;
            continue;
        }
        m[0][0] += x.sign[i] * value[0];
        m[1][0] += x.sign[i] * value[2];
        m[0][1] += y.sign[j] * value[2];
        m[1][1] += y.sign[j] * value[1];
    }
    for (int k = 0; assembly > 0 && x.count * y.count > 1 && k < 4; k++)
        m[k / 2][k % 2] *= weight_near_wall(grid, b, k / 2) * weight_near_wall(grid, a, k % 2);
    return true;
}

/* The same between markers, whose tangential and normal forces may act at different places. */
static bool between_markers(const fsi_point_mobility *model, long assembly, long a, long b,
                            double m[2][2])
{
    const fsi_marker_slip *from = &model->slip.of_point[a], *to = &model->slip.of_point[b];
    const long sites[2][2] = {{a, from->inner > 0 ? from->inner : a},
                              {b, to->inner > 0 ? to->inner : b}};
    if (from->inner == 0 && to->inner == 0)
        return through_fluid(model, assembly, model->points + 2 * a, model->points + 2 * b, m);
    const double axes[2][2][2] = {
        {{from->tangent[0], from->tangent[1]}, {from->tangent[1], -from->tangent[0]}},
        {{to->tangent[0], to->tangent[1]}, {to->tangent[1], -to->tangent[0]}}};
    bool is_within_reach = false;
    m[0][0] = m[0][1] = m[1][0] = m[1][1] = 0;
    for (int k = 0; k < 4; k++) {
        const double *force = axes[0][k % 2], *velocity = axes[1][k / 2];
        double own[2][2];
        if (!through_fluid(model, assembly, model->points + 2 * sites[0][k % 2],
                           model->points + 2 * sites[1][k / 2], own))
            continue;
        const double size = fsi_bilinear_form(velocity, own, force);
        for (int i = 0; i < 4; i++)
            m[i / 2][i % 2] += size * velocity[i / 2] * force[i % 2];
        is_within_reach = true;
    }
    return is_within_reach;
}

bool fsi_mobility_between(const fsi_point_mobility *model, long a, long b, double m[2][2])
{
    const long assembly = fsi_assembly_of(model->structure, a);
    if (assembly != fsi_assembly_of(model->structure, b))
        return false;
    if (!(assembly > 0 ? between_markers(model, assembly, a, b, m)
                       : through_fluid(model, 0, model->points + 2 * a, model->points + 2 * b, m)))
        return false;
    for (int j = 0; j < 2; j++) {
        double local[2] = {0};
        if (assembly > 0)
            fsi_add_slip_between(&model->slip, a, b, (double[]){j == 0, j == 1},
                                 1 / model->times.gamma, local);
        else if (a == b)
            local[j] = 2 * FSI_REGULARISATION * model->tapered.own;
        m[0][j] += local[0];
        m[1][j] += local[1];
    }
    return true;
}
