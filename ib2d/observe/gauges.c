#include "ib2d/observe/gauges.h"

#include "ib2d/fluid/measures.h"
#include "ib2d/structure/parts/frames.h"

enum { STEPS_BETWEEN_LOOKS = 8 }; /* in which no body makes half a turn */
enum { TURN = FSI_TURN_OF_POSE };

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

static void find_centroids(const fsi_gauges *g, long n, const double *x, int which)
{
    for (long b = 0; b < g->pieces.count; b++)
        fsi_zero(2, g->sums[b][which]);
    for (long a = 0; a < n; a++)
        for (int c = 0; c < 2; c++)
            g->sums[g->pieces.owner[a]][which][c] += x[2 * a + c];
    for (long b = 0; b < g->pieces.count; b++)
        fsi_scale(2, 1 / (double)g->pieces.bodies[b].count, g->sums[b][which]);
}

fsi_status fsi_gauges_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_system *system, fsi_gauges *out)
{
    *out = (fsi_gauges){0};
    FSI_TRY(take_probes(ctx, options, system, out));
    FSI_TRY(fsi_find_pieces(ctx, &system->structure, &system->fluid.grid, folder, &out->pieces));
    FSI_NEW(ctx, out->turns, 3 * out->pieces.count); /* then room for two sums each */
    FSI_NEW(ctx, out->sums, out->pieces.count);
    find_centroids(out, system->structure.n_shown, system->structure.points, 0);
    return name_columns(ctx, out);
}

/* The turn that best takes each body's first shape to its present one, nearest to the last that was
 * seen. */
static const double *fit_turns(const fsi_gauges *g, const fsi_system *system)
{
    const long count = g->pieces.count;
    double *dots = g->turns + count, *crosses = dots + count;
    find_centroids(g, system->structure.n_shown, system->now.X, 1);
    fsi_zero(2 * count, dots);
    for (long a = 0; a < system->structure.n_shown; a++) {
        const long b = g->pieces.owner[a];
        const double p[2] = {system->structure.points[2 * a] - g->sums[b][0][0],
                             system->structure.points[2 * a + 1] - g->sums[b][0][1]},
                     q[2] = {system->now.X[2 * a] - g->sums[b][1][0],
                             system->now.X[2 * a + 1] - g->sums[b][1][1]};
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

/* The fluid inside a rigid body is part of the body, so what accelerates it is the outer fluid's
 * force too. */
static void read_frame(const fsi_system *system, const fsi_body *body, double *row)
{
    const struct fsi_part *frames = fsi_find_part(&system->structure, &fsi_frames);
    const fsi_rigid *frame = fsi_frame_at(frames, body->frame);
    const fsi_rigid_state *state = fsi_frame_state(frames, body->frame);
    double pose[FSI_POSE], acceleration[FSI_POSE], pivot[2], arm[2];
    fsi_rigid_guess(frame, state, system->now.time, pose);
    fsi_rigid_acceleration(frame, state, acceleration);
    fsi_turn_offset(body->pivot, cos(pose[TURN]), sin(pose[TURN]), pivot);
    fsi_turn_offset(body->centre, cos(pose[TURN]), sin(pose[TURN]), arm);
    const double spin = state->pose[TURN].rate;
    for (int c = 0; c < 2; c++) {
        row[FSI_BODY_X + c] = pose[c] + pivot[c];
        row[FSI_BODY_FX + c] =
            body->fluid_mass *
            (acceleration[c] + acceleration[TURN] * (c ? arm[0] : -arm[1]) - spin * spin * arm[c]);
    }
    row[FSI_BODY_TORQUE] = body->fluid_inertia * acceleration[TURN] +
                           (arm[0] - pivot[0]) * row[FSI_BODY_FY] -
                           (arm[1] - pivot[1]) * row[FSI_BODY_FX];
    if (body->is_rigid)
        row[FSI_BODY_ANGLE] = pose[TURN];
}

void fsi_read_bodies(const fsi_gauges *g, const fsi_system *system, double *row)
{
    const double *turns = fit_turns(g, system);
    for (long b = 0; b < g->pieces.count; b++) {
        const fsi_body *body = &g->pieces.bodies[b];
        const double *place = body->has_pivot ? body->pivot : g->sums[b][1];
        double *own = row + FSI_BODY_COLUMNS * b;
        fsi_copy(FSI_BODY_COLUMNS, (double[FSI_BODY_COLUMNS]){place[0], place[1], turns[b]}, own);
        if (body->frame >= 0 && (body->is_rigid || body->has_pivot))
            read_frame(system, body, own);
        own[FSI_BODY_ANGLE] = (own[FSI_BODY_ANGLE] + body->angle) * 180 / FSI_PI;
    }
    for (long a = 0; a < system->now.n;
         a++) { /* the points are massless, so they pass on all that they get */
        double *own = row + FSI_BODY_COLUMNS * g->pieces.owner[a];
        const double *H = system->now.H + 2 * a,
                     fx = -system->loads.weight[a] * system->loads.F[2 * a],
                     fy = -system->loads.weight[a] * system->loads.F[2 * a + 1];
        own[FSI_BODY_FX] += fx;
        own[FSI_BODY_FY] += fy;
        own[FSI_BODY_TORQUE] += (H[0] - own[FSI_BODY_X]) * fy - (H[1] - own[FSI_BODY_Y]) * fx;
    }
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
