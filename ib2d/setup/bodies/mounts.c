#include "ib2d/setup/bodies/mounts.h"

#include "ib2d/settings/settings.h"
#include "ib2d/setup/bodies/elastic.h"
#include "ib2d/setup/bodies/placement.h"
#include "ib2d/structure/parts/frames.h"

enum { TURN = FSI_TURN_OF_POSE, MOST_HELD_POINTS = 4 };

/* Of the displaced fluid's mass. It keeps a frame's equations regular; the deficit makes up for it.
 */
static const double least_excess = 1e-3;

/* The points inside only have to turn the fluid there, and stiff ones make the force ripple as they
 * cross the grid. A light body needs all of that fluid's inertia at once, to outweigh its deficit.
 */
static const double inner_share = 0.1;

typedef struct {
    const fsi_scene_plan *scene;
    fsi_structure *structure;
    fsi_rigid *frames;
    long n_frames, n_ties;
    fsi_tie *ties;
    long *frame_of_tie;
    bool *is_done; /* for each body */
} builder;

static bool is_part_of_parent(const fsi_body_plan *body)
{
    return body->parent && !body->is_elastic && !body->parent->is_elastic &&
           !body->parent->is_only_named && body->mount == FSI_FIXED;
}

bool fsi_will_turn(const fsi_body_plan *body)
{
    while (is_part_of_parent(body))
        body = body->parent;
    const fsi_options *keys = body->keys;
    return body->parent || body->mount == FSI_FREE || body->mount == FSI_PINNED ||
           fsi_given(keys, OPT_BODY_PITCH) || fsi_given(keys, OPT_BODY_SPIN) ||
           fsi_given(keys, OPT_BODY_TORSION_FREQUENCY);
}

static void tie(builder *b, long frame, long point, double stiffness, double damped)
{
    const double *x = b->structure->points + 2 * point, *pivot = b->frames[frame].rest;
    b->frame_of_tie[b->n_ties] = frame;
    b->ties[b->n_ties++] = (fsi_tie){point, stiffness, damped, {x[0] - pivot[0], x[1] - pivot[1]}};
    b->frames[frame].n_ties++;
}

/* One point makes a hinge, and with its neighbour a clamp. */
static void hold(builder *b, long frame, const fsi_body_plan *body, long k, bool clamps)
{
    const double stiffness = fsi_joint_stiffness(b->scene, body),
                 damped = body->penalty * b->scene->cell;
    tie(b, frame, body->first + k, stiffness, damped);
    if (clamps)
        tie(b, frame, body->first + (k + 1 < body->points.n ? k + 1 : k - 1), stiffness, damped);
}

static void set_springs(const fsi_scene_plan *scene, const fsi_body_plan *body, fsi_rigid *frame)
{
    const fsi_options *keys = body->keys;
    fsi_lump whole = {0};
    fsi_add_lump(&whole, body->region, fsi_real_or(keys, OPT_BODY_DENSITY, scene->rho));
    fsi_add_lump(&whole, body->curve, fsi_real(keys, OPT_BODY_MASS_PER_LENGTH));
    for (int k = 0; k < FSI_POSE; k++) {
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

static long new_frame(builder *b, const fsi_body_plan *body, const double *usual_pivot,
                      fsi_mount mount)
{
    const fsi_options *keys = body->keys;
    const double *pivot =
                     fsi_given(keys, OPT_BODY_PIVOT) ? fsi_list(keys, OPT_BODY_PIVOT) : usual_pivot,
                 *shift = fsi_list(keys, OPT_BODY_DISPLACEMENT), cell = b->scene->cell;
    fsi_rigid *frame = &b->frames[b->n_frames];
    *frame =
        (fsi_rigid){.rest = {pivot[0], pivot[1]},
                    .start = {pivot[0] + shift[0], pivot[1] + shift[1]},
                    .is_free = {mount == FSI_FREE, mount == FSI_FREE,
                                mount == FSI_FREE || (mount == FSI_PINNED && !body->is_elastic)},
                    .amplitude = {fsi_real(keys, OPT_BODY_SURGE), fsi_real(keys, OPT_BODY_HEAVE),
                                  fsi_radians(fsi_real(keys, OPT_BODY_PITCH))},
                    .phase[TURN] = fsi_radians(fsi_real(keys, OPT_BODY_PITCH_PHASE)),
                    .drift[TURN] = fsi_radians(fsi_real(keys, OPT_BODY_SPIN)),
                    .relaxation = body->relaxation,
                    .frequency = fsi_real(keys, OPT_BODY_FREQUENCY)};
    if (body->is_elastic)
        fsi_add_lump(&frame->excess, (fsi_lump){cell * cell, {0, 0}, pow(cell, 4)},
                     least_excess * b->scene->rho);
    if (mount == FSI_ON_SPRINGS)
        set_springs(b->scene, body, frame);
    fsi_case_gravity(b->scene->options, frame->gravity);
    return b->n_frames++;
}

static void make_rigid(builder *b, const fsi_body_plan *body)
{
    const fsi_scene_plan *scene = b->scene;
    fsi_rigid *frame = &b->frames[body->carrier];
    const bool is_closed = body->outline.is_closed;
    fsi_lump curve = body->curve, bulk = is_closed ? body->region : body->curve;
    const double extra = fsi_real_or(body->keys, OPT_BODY_DENSITY, scene->rho) - scene->rho,
                 carried = fmax(extra, least_excess * scene->rho * (is_closed ? 1 : scene->cell));
    fsi_axpy(2, -1, frame->rest, curve.centre);
    fsi_axpy(2, -1, frame->rest, bulk.centre);
    fsi_add_lump(&frame->excess, bulk, carried);
    fsi_add_lump(&frame->excess, curve, fsi_real(body->keys, OPT_BODY_MASS_PER_LENGTH));
    fsi_add_lump(&frame->deficit, bulk, extra - carried);
    const double outer = body->penalty * body->gap,
                 inner = (extra < 0 ? 1 : inner_share) * body->penalty * scene->cell;
    for (long k = 0; k < body->points.n; k++)
        tie(b, body->carrier, body->first + k, outer, outer);
    for (long k = 0; k < body->fill.n; k++)
        tie(b, body->carrier, body->first_fill + k, inner, inner);
}

static bool stands_still(const fsi_rigid *frame)
{
    return !fsi_is_free(frame) && frame->frequency == 0 && frame->drift[TURN] == 0;
}

static fsi_status attach(fsi_ctx *ctx, builder *b, fsi_body_plan *body)
{
    const fsi_body_plan *parent = body->parent;
    const long contact = fsi_contact_point(body);
    const double *joint = fsi_corner(body->points, contact);
    const bool clamps = body->mount == FSI_FIXED,
               is_on_frame = !parent->is_elastic && !parent->is_only_named;
    body->carrier = parent->carrier;
    if (body->is_elastic && is_on_frame) {
        hold(b, parent->carrier, body, contact, clamps);
    } else if (body->is_elastic) {
        FSI_TRY(fsi_join_by_springs(ctx, b->scene, body, contact, b->structure));
    } else if (!is_on_frame) {
        body->carrier = new_frame(b, body, body->region.centre, FSI_FREE);
        hold(b, body->carrier, parent, fsi_nearest_corner(parent->points, joint), clamps);
    } else if (!clamps && stands_still(&b->frames[parent->carrier])) {
        body->carrier = new_frame(b, body, joint, FSI_PINNED);
    } else if (!clamps) {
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
        body->carrier = new_frame(b, body, body->region.centre, body->mount);
    } else if (body->mount != FSI_FREE) {
        body->carrier = new_frame(b, body, body->points.x, body->mount);
        hold(b, body->carrier, body, 0, body->mount != FSI_PINNED);
        if (fsi_is(body->keys, OPT_BODY_ENDS, "both"))
            hold(b, body->carrier, body, body->points.n - 1, body->mount != FSI_PINNED);
    }
    if (!body->is_elastic)
        make_rigid(b, body);
    return FSI_OK;
}

static fsi_status add_frames(fsi_ctx *ctx, const builder *b)
{
    struct fsi_part *part;
    FSI_TRY(fsi_add_part(ctx, b->structure, &fsi_frames, b->n_frames,
                         sizeof(fsi_rigid_state) / sizeof(double), &part));
    part->data = b->frames;
    for (long k = 0; k < b->n_frames; k++) {
        FSI_NEW(ctx, b->frames[k].ties, b->frames[k].n_ties);
        b->frames[k].n_ties = 0;
        fsi_rigid_begin(&b->frames[k], fsi_frame_state(part, k));
    }
    for (long k = 0; k < b->n_ties; k++) {
        fsi_rigid *frame = &b->frames[b->frame_of_tie[k]];
        frame->ties[frame->n_ties++] = b->ties[k];
    }
    return FSI_OK;
}

fsi_status fsi_mount_bodies(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_structure *structure)
{
    builder b = {.scene = scene, .structure = structure};
    const long room = structure->n_points + MOST_HELD_POINTS * scene->count;
    FSI_NEW(ctx, b.frames, scene->count);
    FSI_NEW(ctx, b.is_done, scene->count);
    FSI_NEW(ctx, b.ties, room);
    FSI_NEW(ctx, b.frame_of_tie, room);
    for (long k = 0; k < scene->count; k++)
        FSI_TRY(mount(ctx, &b, &scene->bodies[k]));
    return b.n_frames > 0 ? add_frames(ctx, &b) : FSI_OK;
}
