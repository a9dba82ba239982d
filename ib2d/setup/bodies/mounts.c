#include "ib2d/setup/bodies/mounts.h"

#include "ib2d/settings/settings.h"
#include "ib2d/structure/parts/frames.h"

enum { TURN = FSI_POSE_ANGLE, MOST_HOLDS = 2 /* of each body */ };

typedef struct {
    const fsi_scene_plan *scene;
    const double *points;
    fsi_frame_plan plan;
    bool *is_done; /* for each body */
} builder;

static fsi_tie *tie(builder *b, fsi_tie_kind kind, long frame, long point)
{
    const double *x = b->points + 2 * point, *pivot = b->plan.frames[frame].rest;
    fsi_tie *added = &b->plan.ties[b->plan.n_ties++];
    *added = (fsi_tie){kind, frame, point, {x[0] - pivot[0], x[1] - pivot[1]}, {1, 0}, 0};
    return added;
}

static void pin(builder *b, long frame, const fsi_body_plan *body, long k)
{
    tie(b, FSI_PIN_TIE, frame, body->first + k)->compliance =
        body->penalty > 0 ? 1 / (body->penalty * b->scene->cell) : 0;
}

/* At the end of a line, the half edge next to the clamp bends as any other part of the line would.
 * Elsewhere the clamp holds the chord between the point's two neighbours. */
static void clamp(builder *b, long frame, const fsi_body_plan *body, long k)
{
    const long from = body->first + fsi_neighbour(body->points, k, -1),
               to = body->first + fsi_neighbour(body->points, k, 1);
    const double *x = b->points, bending = fsi_real(body->keys, OPT_BODY_BENDING);
    const bool is_end = from == body->first + k || to == body->first + k;
    b->plan.clamps[b->plan.n_clamps++] = (fsi_clamp){
        frame,
        from,
        to,
        {x[2 * to] - x[2 * from], x[2 * to + 1] - x[2 * from + 1]},
        is_end && bending > 0 ? fsi_distance(x + 2 * from, x + 2 * to) / (2 * bending) : 0};
}

/* A line that does not resist bending turns freely even in a clamp. */
static void hold(builder *b, long frame, const fsi_body_plan *body, long k)
{
    pin(b, frame, body, k);
    if (body->mount != FSI_PINNED && fsi_given(body->keys, OPT_BODY_BENDING))
        clamp(b, frame, body, k);
}

static void set_springs(const fsi_scene_plan *scene, const fsi_body_plan *body, fsi_rigid *frame)
{
    const fsi_options *keys = body->keys;
    fsi_lump whole = {0};
    fsi_add_lump(&whole, body->region, fsi_real_or(keys, OPT_BODY_DENSITY, scene->rho));
    fsi_add_lump(&whole, body->curve, fsi_real(keys, OPT_BODY_MASS_PER_LENGTH));
    for (int k = 0; k < FSI_POSE_SIZE; k++) {
        const double frequency = fsi_real(keys, k == TURN ? OPT_BODY_TORSION_FREQUENCY
                                                          : OPT_BODY_NATURAL_FREQUENCY),
                     omega = 2 * FSI_PI * frequency,
                     inertia = k == TURN ? whole.inertia +
                                               whole.mass *
                                                   pow(fsi_distance(whole.centre, frame->rest), 2)
                                         : whole.mass;
        frame->is_free[k] =
            frequency > 0 && (k == TURN || !fsi_is(keys, OPT_BODY_DIRECTION, k ? "x" : "y"));
        frame->spring[k] = inertia * omega * omega;
        frame->damping[k] = 2 * fsi_real(keys, OPT_BODY_DAMPING_RATIO) * inertia * omega;
        frame->natural_frequency = fmax(frame->natural_frequency, frequency);
    }
}

/* Without mass, and free. */
static long new_frame(builder *b, const double pivot[2])
{
    fsi_rigid *frame = &b->plan.frames[b->plan.n_frames];
    *frame = (fsi_rigid){
        .rest = {pivot[0], pivot[1]}, .start = {pivot[0], pivot[1]}, .is_free = {true, true, true}};
    fsi_case_gravity(b->scene->options, frame->gravity);
    return b->plan.n_frames++;
}

static long new_mount(builder *b, const fsi_body_plan *body, const double *usual_pivot,
                      fsi_mount mount)
{
    const fsi_options *keys = body->keys;
    const long number = new_frame(
        b, fsi_given(keys, OPT_BODY_PIVOT) ? fsi_list(keys, OPT_BODY_PIVOT) : usual_pivot);
    fsi_rigid *frame = &b->plan.frames[number];
    fsi_axpy(2, 1, fsi_list(keys, OPT_BODY_DISPLACEMENT), frame->start);
    frame->is_free[0] = frame->is_free[1] = mount == FSI_FREE;
    frame->is_free[TURN] = mount == FSI_FREE || (mount == FSI_PINNED && !body->is_elastic);
    frame->amplitude[0] = fsi_real(keys, OPT_BODY_SURGE);
    frame->amplitude[1] = fsi_real(keys, OPT_BODY_HEAVE);
    frame->amplitude[TURN] = fsi_radians(fsi_real(keys, OPT_BODY_PITCH));
    frame->phase[TURN] = fsi_radians(fsi_real(keys, OPT_BODY_PITCH_PHASE));
    frame->drift[TURN] = fsi_radians(fsi_real(keys, OPT_BODY_SPIN));
    frame->frequency = fsi_real(keys, OPT_BODY_FREQUENCY);
    if (mount == FSI_ON_SPRINGS)
        set_springs(b->scene, body, frame);
    return number;
}

/* The frame's inertia is that of the whole lump, less the fluid mass that is `left_out`. Its weight
 * is less that of the fluid `displaced`. */
static void add_mass(fsi_rigid *frame, fsi_lump lump, double density, double left_out,
                     double displaced)
{
    const double mass = density * lump.mass - left_out, excess = density * lump.mass - displaced;
    frame->mass += mass;
    frame->excess_mass += excess;
    frame->inertia +=
        density * lump.inertia + mass * pow(fsi_distance(lump.centre, frame->rest), 2);
    for (int c = 0; c < 2; c++) {
        frame->first_moment[c] += mass * (lump.centre[c] - frame->rest[c]);
        frame->excess_moment[c] += excess * (lump.centre[c] - frame->rest[c]);
    }
}

double fsi_core_mass(const fsi_scene_plan *scene, const fsi_body_plan *body)
{
    const double rim = body->curve.mass * fsi_longer_cell_side(&scene->grid);
    return body->penalty > 0 ? 0 : scene->rho * fmax(0, body->region.mass - rim);
}

static void make_rigid(builder *b, const fsi_body_plan *body)
{
    fsi_rigid *frame = &b->plan.frames[body->carrier];
    const fsi_polygon markers = body->markers;
    const double rho = b->scene->rho, density = fsi_real_or(body->keys, OPT_BODY_DENSITY, rho),
                 per_length = fsi_real(body->keys, OPT_BODY_MASS_PER_LENGTH);
    const double displaced = rho * body->region.mass, core = fsi_core_mass(b->scene, body);
    add_mass(frame, body->region, density, core, displaced);
    frame->rim_mass += displaced - core;
    for (int c = 0; markers.is_closed && c < 2; c++)
        frame->rim_centre[c] += (displaced - core) / frame->rim_mass *
                                (body->region.centre[c] - frame->rest[c] - frame->rim_centre[c]);
    add_mass(frame, body->curve, per_length, 0, 0);
    for (long k = 0; k < markers.n; k++) {
        fsi_tie *added = tie(b, body->penalty > 0 ? FSI_PIN_TIE : FSI_MARKER_TIE, body->carrier,
                             body->first_marker + k);
        added->compliance = body->penalty > 0 ? 1 / (body->penalty * body->gap) : 0;
        fsi_tangent(markers.x + 2 * fsi_neighbour(markers, k, -1), markers.x + 2 * k,
                    markers.x + 2 * fsi_neighbour(markers, k, 1), added->tangent);
    }
    for (long k = 0; body->hides_markers && k < body->points.n; k++)
        tie(b, FSI_CARRIED_TIE, body->carrier, body->first + k);
    for (long k = 0; k < body->inner.n; k++)
        tie(b, FSI_CARRIED_TIE, body->carrier, body->first_inner + k);
}

static bool stands_still(const fsi_rigid *frame)
{
    return !fsi_is_free(frame) && frame->frequency == 0 && frame->drift[TURN] == 0;
}

static long nearest_of_parent(const fsi_body_plan *body)
{
    return fsi_nearest_corner(body->parent->points, fsi_corner(body->points, body->joint));
}

/* A free frame starts where another has carried it. */
static void start_with(const builder *b, long frame, long carrier)
{
    if (carrier == FSI_NO_FRAME)
        return;
    const fsi_rigid_motion first = fsi_rigid_start(&b->plan.frames[carrier]);
    fsi_rigid *own = &b->plan.frames[frame];
    fsi_copy(2, own->rest, own->start);
    own->start[TURN] = first.pose[TURN];
    fsi_move_rigidly((fsi_polygon){own->start, 1, false}, b->plan.frames[carrier].rest,
                     first.pose[TURN], first.pose);
}

static fsi_status attach(fsi_ctx *ctx, builder *b, fsi_body_plan *body)
{
    const fsi_body_plan *parent = body->parent;
    const bool is_fixed = body->mount == FSI_FIXED;
    body->carrier = parent->carrier;
    if (body->is_elastic) {
        if (fsi_is_rigid(parent))
            hold(b, parent->carrier, body, body->joint);
    } else if (!fsi_is_rigid(parent)) {
        body->carrier = new_mount(b, body, body->region.centre, FSI_FREE);
        start_with(b, body->carrier, parent->carrier);
        pin(b, body->carrier, parent, nearest_of_parent(body));
        if (is_fixed)
            clamp(b, body->carrier, parent, nearest_of_parent(body));
    } else if (!is_fixed && stands_still(&b->plan.frames[parent->carrier])) {
        body->carrier = new_mount(b, body, fsi_corner(body->points, body->joint), FSI_PINNED);
    } else if (!is_fixed) {
        return FSI_REFUSE_BODY(ctx, body, OPT_BODY_MOUNT,
                               "is rigid, and cannot be pinned to [body %s], which moves; give it "
                               "a large bending_stiffness instead",
                               parent->name);
    }
    return FSI_OK;
}

static fsi_status mount(fsi_ctx *ctx, builder *b, fsi_body_plan *body)
{
    bool *is_done = &b->is_done[body - b->scene->bodies];
    if (*is_done || body->is_only_named)
        return FSI_OK;
    *is_done = true;
    if (body->parent) {
        FSI_TRY(mount(ctx, b, body->parent));
        FSI_TRY(attach(ctx, b, body));
    } else if (!body->is_elastic) {
        body->carrier = new_mount(b, body, body->region.centre, body->mount);
    } else if (body->mount != FSI_FREE) {
        body->carrier = new_mount(b, body, body->points.x, body->mount);
        hold(b, body->carrier, body, 0);
        if (fsi_is(body->keys, OPT_BODY_ENDS, "both"))
            hold(b, body->carrier, body, body->points.n - 1);
    }
    if (!body->is_elastic)
        make_rigid(b, body);
    return FSI_OK;
}

/* Two elastic bodies meet in a frame without mass, which follows the parent. */
static void join_elastic(builder *b, const fsi_body_plan *body)
{
    const long nearest = nearest_of_parent(body),
               joint = new_frame(b, fsi_corner(body->parent->points, nearest));
    start_with(b, joint, body->carrier);
    pin(b, joint, body->parent, nearest);
    clamp(b, joint, body->parent, nearest);
    hold(b, joint, body, body->joint);
}

fsi_status fsi_mount_bodies(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_structure *structure)
{
    builder b = {.scene = scene, .points = structure->points};
    const fsi_body_plan *end = scene->bodies + scene->count;
    FSI_NEW(ctx, b.is_done, scene->count);
    FSI_NEW(ctx, b.plan.frames, scene->count);
    FSI_NEW(ctx, b.plan.ties, structure->n_points + MOST_HOLDS * scene->count);
    FSI_NEW(ctx, b.plan.clamps, MOST_HOLDS * scene->count);
    for (fsi_body_plan *body = scene->bodies; body < end; body++)
        FSI_TRY(mount(ctx, &b, body));

    for (const fsi_body_plan *body = scene->bodies; body < end; body++)
        if (body->is_elastic && body->parent && !fsi_is_rigid(body->parent))
            join_elastic(&b, body);
    return b.plan.n_frames > 0 ? fsi_add_frames(ctx, b.plan, structure) : FSI_OK;
}
