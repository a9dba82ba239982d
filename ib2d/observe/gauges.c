#include "ib2d/observe/gauges.h"

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/parts/enclosed_fluid.h"
#include "ib2d/structure/parts/frames.h"

enum { STEPS_BETWEEN_LOOKS = 8 }; /* in which no body makes half a turn */
enum { TURN = FSI_POSE_ANGLE };

static fsi_status name_columns(fsi_ctx *ctx, fsi_gauges *g)
{
    static const char *const of_body[FSI_BODY_COLUMNS] = {"x", "y", "angle", "fx", "fy", "torque"};
    const long first_probe = FSI_BODY_COLUMNS * g->pieces.count;
    g->width = first_probe + FSI_PROBE_COLUMNS * g->n_probes;
    FSI_NEW(ctx, g->names, g->width);
    for (long j = 0; j < first_probe; j++)
        FSI_GOT(g->names[j] = fsi_format(ctx, "%s_%s", g->pieces.bodies[j / FSI_BODY_COLUMNS].name,
                                         of_body[j % FSI_BODY_COLUMNS]));
    for (long j = 0; first_probe + j < g->width; j++)
        FSI_GOT(g->names[first_probe + j] = fsi_format(
                    ctx, "probe%ld_%c", 1 + j / FSI_PROBE_COLUMNS, "uvp"[j % FSI_PROBE_COLUMNS]));
    return FSI_OK;
}

static fsi_status take_probes(fsi_ctx *ctx, const fsi_options *options, fsi_system *system,
                              fsi_gauges *g)
{
    const fsi_value *probes = &options->values[OPT_PROBES];
    const fsi_grid *grid = &system->fluid.grid;
    g->probes = probes->list;
    g->n_probes = probes->count / 2;
    if (probes->count % 2)
        return FSI_REFUSE(ctx, "%s: probes has %ld numbers; give an x and a y for each",
                          probes->origin, probes->count);
    for (long k = 0; k < probes->count; k++)
        if (probes->list[k] < 0 || probes->list[k] > (k % 2 ? grid->ly : grid->lx))
            return FSI_REFUSE(ctx, "%s: probe %ld of probes lies outside the box; move it inside",
                              probes->origin, k / 2 + 1);
    if (g->n_probes == 0)
        return FSI_OK;
    FSI_NEW(ctx, g->pressure, grid->nx * grid->ny);
    return FSI_OK;
}

static void find_centroids(const fsi_gauges *g, long n, const double *x)
{
    for (long b = 0; b < g->pieces.count; b++)
        fsi_zero(2, g->centroids[b].now);
    for (long a = 0; a < n; a++)
        for (int c = 0; c < 2; c++)
            g->centroids[g->pieces.owner[a]].now[c] += x[2 * a + c];
    for (long b = 0; b < g->pieces.count; b++)
        fsi_scale(2, 1 / (double)g->pieces.bodies[b].count, g->centroids[b].now);
}

static fsi_status mark_fluid(fsi_ctx *ctx, const fsi_system *system, fsi_gauges *g)
{
    const fsi_grid *grid = &system->fluid.grid;
    if (system->structure.n_assemblies == 0 || !fsi_has_boundaries(grid))
        return FSI_OK;
    FSI_NEW(ctx, g->shares, 2 * system->now.n);
    FSI_TRY(fsi_new_vector_field(ctx, grid, g->ones));
    for (int c = 0; c < 2; c++)
        for (long j = 0; j < grid->ny; j++)
            for (long i = 0; i < grid->nx; i++)
                fsi_field_row(grid, g->ones[c], j)[i] = 1;
    fsi_close_sides(grid, NULL, 0, g->ones);
    fsi_fill_ghosts(grid, NULL, 0, g->ones);
    return FSI_OK;
}

fsi_status fsi_gauges_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_system *system, fsi_gauges *out)
{
    *out = (fsi_gauges){0};
    FSI_TRY(take_probes(ctx, options, system, out));
    FSI_TRY(fsi_find_pieces(ctx, &system->structure, &system->fluid.grid, folder, &out->pieces));
    FSI_NEW(ctx, out->turns, 3 * out->pieces.count); /* then room for two sums each */
    FSI_TRY(mark_fluid(ctx, system, out));
    FSI_NEW(ctx, out->centroids, out->pieces.count);
    find_centroids(out, system->structure.n_shown, system->structure.points);
    for (long b = 0; b < out->pieces.count; b++)
        fsi_copy(2, out->centroids[b].now, out->centroids[b].first);
    return name_columns(ctx, out);
}

/* The turn that best takes each body's first shape to its present one, nearest to the last that was
 * seen. */
static const double *fit_turns(const fsi_gauges *g, const fsi_system *system)
{
    const long count = g->pieces.count;
    double *dots = g->turns + count, *crosses = dots + count;
    find_centroids(g, system->structure.n_shown, system->now.X);
    fsi_zero(2 * count, dots);
    for (long a = 0; a < system->structure.n_shown; a++) {
        const long b = g->pieces.owner[a];
        const double p[2] = {system->structure.points[2 * a] - g->centroids[b].first[0],
                             system->structure.points[2 * a + 1] - g->centroids[b].first[1]},
                     q[2] = {system->now.X[2 * a] - g->centroids[b].now[0],
                             system->now.X[2 * a + 1] - g->centroids[b].now[1]};
        dots[b] += p[0] * q[0] + p[1] * q[1];
        crosses[b] += p[0] * q[1] - p[1] * q[0];
    }
    for (long b = 0; b < count; b++)
        dots[b] = g->turns[b] + remainder(atan2(crosses[b], dots[b]) - g->turns[b], 2 * FSI_PI);
    return dots;
}

void fsi_follow_bodies(const fsi_gauges *gauges, const fsi_system *system)
{
    if (system->now.step % STEPS_BETWEEN_LOOKS == 0)
        fsi_copy(gauges->pieces.count, fit_turns(gauges, system), gauges->turns);
}

static void follow_offset(const fsi_structure *structure, long frame, const double offset[2],
                          double place[2])
{
    const fsi_rigid_motion motion = fsi_frame_motion(fsi_find_part(structure, &fsi_frames), frame);
    fsi_turn_offset(offset, cos(motion.pose[TURN]), sin(motion.pose[TURN]), place);
    fsi_axpy(2, 1, motion.pose, place);
}

/* The markers push the fluid inside an outline too, so the outer fluid's force is what they feel
 * plus the rate of change of the inner momentum. */
static void read_body(const fsi_system *system, long b, double *row)
{
    const fsi_structure *structure = &system->structure;
    const fsi_body *body = &structure->bodies[b];
    fsi_copy(FSI_POSE_SIZE,
             fsi_inner_momentum_rates(fsi_find_part(structure, &fsi_enclosed_fluid), b),
             row + FSI_BODY_FX);
    if (body->is_rigid) {
        follow_offset(structure, body->frame, body->centre, row + FSI_BODY_X);
        row[FSI_BODY_ANGLE] =
            fsi_frame_motion(fsi_find_part(structure, &fsi_frames), body->frame).pose[TURN];
    } else if (body->markers.is_closed) {
        fsi_copy(2, fsi_region_of(fsi_outline_at(body, system->now.X)).centre, row + FSI_BODY_X);
    }
}

static void take_torque_about_pivot(const fsi_structure *structure, const fsi_body *body,
                                    double *row)
{
    double pivot[2] = {body->pivot[0], body->pivot[1]};
    if (body->frame != FSI_NO_FRAME)
        follow_offset(structure, body->frame, body->pivot, pivot);
    row[FSI_BODY_TORQUE] += (row[FSI_BODY_X] - pivot[0]) * row[FSI_BODY_FY] -
                            (row[FSI_BODY_Y] - pivot[1]) * row[FSI_BODY_FX];
}

/* The points have no mass, so they pass on all that they get. The forces of bodies belong to the
 * end of the step, and those of structure files to H. At the foot of a line, part of a force goes
 * straight into the wall, and is not the fluid's. */
static void add_point_forces(const fsi_gauges *g, const fsi_system *system, double *row)
{
    const fsi_loads *loads = &system->loads;
    if (g->shares)
        fsi_interpolate_at(&system->coupling, system->now.X, g->ones, g->shares);

    for (long a = 0; a < system->now.n; a++) {
        double *own = row + FSI_BODY_COLUMNS * g->pieces.owner[a];
        const double *x =
            (fsi_assembly_of(&system->structure, a) > 0 ? system->now.X : system->now.H) + 2 * a;
        const fsi_markers *markers = &g->pieces.bodies[g->pieces.owner[a]].markers;
        const double *share = g->shares && markers->count > 0 && !markers->is_closed
                                  ? g->shares + 2 * a
                                  : (double[]){1, 1};
        const double fx = -share[0] * loads->weight[a] * loads->F[2 * a],
                     fy = -share[1] * loads->weight[a] * loads->F[2 * a + 1];

        own[FSI_BODY_FX] += fx;
        own[FSI_BODY_FY] += fy;
        own[FSI_BODY_TORQUE] += (x[0] - own[FSI_BODY_X]) * fy - (x[1] - own[FSI_BODY_Y]) * fx;
    }
}

void fsi_read_bodies(const fsi_gauges *g, const fsi_system *system, double *row)
{
    const double *turns = fit_turns(g, system);
    for (long b = 0; b < g->pieces.count; b++) {
        const double *centre = g->centroids[b].now;
        double *own = row + FSI_BODY_COLUMNS * b;
        fsi_copy(FSI_BODY_COLUMNS, (double[FSI_BODY_COLUMNS]){centre[0], centre[1], turns[b]}, own);
        if (g->pieces.bodies[b].markers.count > 0)
            read_body(system, b, own);
        own[FSI_BODY_ANGLE] = (own[FSI_BODY_ANGLE] + g->pieces.bodies[b].angle) * 180 / FSI_PI;
    }
    add_point_forces(g, system, row);
    for (long b = 0; b < g->pieces.count; b++)
        if (g->pieces.bodies[b].has_pivot)
            take_torque_about_pivot(&system->structure, &g->pieces.bodies[b],
                                    row + FSI_BODY_COLUMNS * b);
}

void fsi_read_gauges(const fsi_gauges *g, const fsi_system *system, double *row)
{
    const fsi_grid *grid = &system->fluid.grid;
    fsi_read_bodies(g, system, row);
    row += FSI_BODY_COLUMNS * g->pieces.count;
    if (g->n_probes > 0)
        system->fluid.solver->pressure(&system->fluid, g->pressure);
    for (long k = 0; k < g->n_probes; k++, row += FSI_PROBE_COLUMNS) {
        fsi_velocity_at(&system->fluid, g->probes + 2 * k, row);
        row[2] = fsi_pressure_at(grid, g->pressure, g->probes + 2 * k);
    }
}
