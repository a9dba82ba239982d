#include "ib2d/setup/shapes.h"

#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/kinds.h"
#include "shared/data/outline.h"

static const fsi_option listed[] = {OPT_SEMI_AXIS_X, OPT_SEMI_AXIS_Y, OPT_ANGLE};

long fsi_shape_count(const fsi_options *options)
{
    long count = 1;
    for (long k = 0; k < FSI_COUNT(listed); k++)
        count = fsi_max(count, options->values[listed[k]].count);
    return count;
}

fsi_status fsi_case_ellipse(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                            long series, fsi_ellipse *out)
{
    double values[FSI_COUNT(listed)];
    for (long k = 0; k < FSI_COUNT(listed); k++) {
        const fsi_value *value = &options->values[listed[k]];
        if (listed[k] != OPT_ANGLE && value->source < options->values[OPT_RADIUS].source) {
            values[k] = fsi_real(options, OPT_RADIUS);
            continue;
        }
        if (value->count == 0)
            return FSI_REFUSE(
                ctx,
                "%s: the shape has no size; set radius, or semi_axis_x and semi_axis_y, in [fom]",
                folder);
        if (value->count != 1 && value->count != fsi_shape_count(options))
            return FSI_REFUSE(ctx, "%s: lists %ld values for %ld shapes; give one, or one for each",
                              value->origin, value->count, fsi_shape_count(options));
        values[k] = value->list[value->count > 1 ? series : 0];
    }
    *out = (fsi_ellipse){{fsi_real(options, OPT_LX) / 2, fsi_real(options, OPT_LY) / 2},
                         values[0],
                         values[1],
                         values[2] * FSI_PI / 180};
    if (fsi_given(options, OPT_CENTRE))
        fsi_copy(2, fsi_list(options, OPT_CENTRE), out->centre);
    return FSI_OK;
}

void fsi_ellipse_points(const fsi_ellipse *e, long n, double *points)
{
    for (long i = 0; i < n; i++) {
        const double theta = 2 * FSI_PI * (double)i / (double)n, x = e->a * cos(theta),
                     y = e->b * sin(theta);
        points[2 * i] = e->centre[0] + (x * cos(e->angle) - y * sin(e->angle));
        points[2 * i + 1] = e->centre[1] + (x * sin(e->angle) + y * cos(e->angle));
    }
}

double fsi_shear_rate(const fsi_options *options, const fsi_ellipse *e)
{
    return fsi_real_or(options, OPT_SHEAR_RATE, FSI_PI * (e->a / e->b + e->b / e->a));
}

typedef struct {
    const fsi_options *options;
    fsi_structure *structure;
    fsi_grid grid;
    double weight; /* Δs, by which spreading multiplies every force */
    double gap;    /* mean distance between neighbouring points */
} shape;

static double distance(const shape *s, long a, long b)
{
    const double *x = s->structure->points;
    return hypot(fsi_nearest_image(x[2 * b] - x[2 * a], s->grid.lx),
                 fsi_nearest_image(x[2 * b + 1] - x[2 * a + 1], s->grid.ly));
}

static fsi_status place_points(fsi_ctx *ctx, shape *s, const char *folder, long series)
{
    const fsi_options *options = s->options;
    const bool fibre = fsi_is(options, OPT_SHAPE, "fibre");
    fsi_ellipse e = {.centre = {0, fsi_given(options, OPT_CENTRE) ? fsi_list(options, OPT_CENTRE)[1]
                                                                  : s->grid.ly / 2}};
    if (!fibre)
        FSI_TRY(fsi_case_ellipse(ctx, options, folder, series, &e));
    const double inset = fsi_real(options, OPT_RETRACTION) * 2 * s->weight;
    e.a = fmax(e.a - inset, e.a / 2);
    e.b = fmax(e.b - inset, e.b / 2);
    if (2 * fmax(e.a, e.b) > fmax(s->grid.lx, s->grid.ly))
        return FSI_REFUSE(
            ctx, "%s: the shape is larger than the box; make it smaller, or raise Lx and Ly",
            folder);
    const double length = fibre ? s->grid.lx : FSI_PI * (e.a + e.b);
    const long n = fsi_int_or(options, OPT_POINTS,
                              4 * (long)fmin(FSI_MAX_POINTS / 4.0, ceil(length / s->weight / 4)));
    double *x;
    FSI_NEW(ctx, x, 2 * n);
    if (!fibre)
        fsi_ellipse_points(&e, n, x);
    for (long i = 0; fibre && i < n; i++) {
        x[2 * i] = length * (double)i / (double)n;
        x[2 * i + 1] = e.centre[1] +
                       fsi_real(options, OPT_AMPLITUDE) * sin(2 * FSI_PI * (double)i / (double)n);
    }
    s->structure->points = x;
    s->structure->n_points = n;
    s->gap = length / (double)n;
    return FSI_OK;
}

static fsi_status add_springs(fsi_ctx *ctx, const shape *s, double stiffness)
{
    const fsi_value *links = &s->options->values[OPT_SPRING_LINKS];
    const long n = s->structure->n_points;
    fsi_part *springs;
    FSI_TRY(fsi_add_part(ctx, s->structure, &fsi_springs, n * links->count, 0, &springs));
    for (long k = 0; k < links->count; k++) {
        const long link = (long)links->list[k];
        if (link >= n || (double)link != links->list[k])
            return FSI_REFUSE(
                ctx, "%s: the link %g is not a whole number below the %ld points; correct it",
                links->origin, links->list[k], n);
        double shortest = INFINITY;
        for (long a = 0; a < n; a++)
            shortest = fmin(shortest, distance(s, a, (a + link) % n));
        for (long a = 0; a < n; a++) {
            const double rest = fsi_is(s->options, OPT_REST_LENGTH, "shortest") ? shortest
                                : fsi_is(s->options, OPT_REST_LENGTH, "initial")
                                    ? distance(s, a, (a + link) % n)
                                    : fsi_real(s->options, OPT_REST_LENGTH);
            fsi_copy(5, (double[]){(double)a, (double)((a + link) % n), stiffness, rest, 1},
                     fsi_row(springs->table, k * n + a));
        }
    }
    return FSI_OK;
}

/* Each point holds a patch of one gap by one cell. */
static fsi_status add_tethers(fsi_ctx *ctx, const shape *s)
{
    fsi_part *targets;
    FSI_TRY(fsi_add_part(ctx, s->structure, &fsi_targets, s->structure->n_points, 0, &targets));
    for (long a = 0; a < targets->table.rows; a++)
        fsi_copy(2, (double[]){(double)a, fsi_real(s->options, OPT_TETHER) * s->gap * 2},
                 fsi_row(targets->table, a));
    return FSI_OK;
}

static fsi_status add_forces(fsi_ctx *ctx, const shape *s)
{
    const fsi_options *options = s->options;
    fsi_structure *out = s->structure;
    const double stiffness = fsi_given(options, OPT_TENSION)
                                 ? fsi_real(options, OPT_TENSION) / (s->weight * s->gap)
                                 : fsi_real(options, OPT_STIFFNESS);
    if (stiffness > 0)
        FSI_TRY(add_springs(ctx, s, stiffness));
    if (fsi_real(options, OPT_TETHER) > 0)
        FSI_TRY(add_tethers(ctx, s));
    if (fsi_real(options, OPT_BENDING) == 0)
        return FSI_OK;
    if (fsi_is(options, OPT_SHAPE, "fibre"))
        return FSI_REFUSE(ctx,
                          "%s: bending needs a closed outline; give a fibre beams in a .beam file",
                          fsi_origin(options, OPT_BENDING));
    fsi_part *bending;
    FSI_TRY(fsi_add_part(ctx, out, &fsi_bending, 0, 0, &bending));
    return fsi_ring_bending(ctx, out->n_points, out->points, fsi_real(options, OPT_BENDING),
                            &bending->table);
}

static fsi_status begin_shape(fsi_ctx *ctx, const char *folder, shape *s)
{
    FSI_TRY(fsi_case_grid(ctx, s->options, folder, &s->grid));
    s->weight = fsi_shorter_cell_side(&s->grid) / 2;
    return FSI_OK;
}

fsi_status fsi_make_shape(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                          fsi_structure *out)
{
    shape s = {.options = options, .structure = out};
    if (fsi_is(options, OPT_SHAPE, "none"))
        return FSI_OK;
    FSI_TRY(begin_shape(ctx, folder, &s));
    FSI_TRY(place_points(ctx, &s, folder, series));
    return add_forces(ctx, &s);
}

static bool asks_for_forces(const fsi_options *options)
{
    return fsi_real(options, OPT_STIFFNESS) > 0 || fsi_real(options, OPT_TENSION) > 0 ||
           fsi_real(options, OPT_BENDING) > 0 || fsi_real(options, OPT_TETHER) > 0;
}

fsi_status fsi_furnish_outline(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               fsi_structure *structure)
{
    shape s = {.options = options, .structure = structure};
    fsi_outline outline;
    if (!asks_for_forces(options))
        return FSI_OK;
    FSI_TRY(fsi_outline_of(ctx, structure->n_points, structure->points, &outline));
    if (structure->n_parts > 0 || outline.n_chains != 1 || !outline.chains->closed) {
        fsi_notice(ctx,
                   "%s: stiffness, tension, bending and tether have no effect, since the "
                   "structure's files are not one bare closed "
                   "outline; give such keys to a [body NAME] with a range",
                   folder);
        return FSI_OK;
    }
    FSI_TRY(begin_shape(ctx, folder, &s));
    s.gap = fsi_perimeter(&outline, structure->points) / (double)structure->n_points;
    return add_forces(ctx, &s);
}
