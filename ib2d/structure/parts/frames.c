#include "ib2d/structure/parts/frames.h"

#include "ib2d/structure/parts/enclosed_fluid.h"

enum { TURN = FSI_POSE_ANGLE };
/* A row of the table has the last motion, and the one before it. */
enum {
    POSE = 0,
    RATE = FSI_POSE_SIZE,
    INNER_MOMENTUM = 2 * FSI_POSE_SIZE,
    MOTION = 3 * FSI_POSE_SIZE
};
enum { LAST = 0, EARLIER = MOTION, COLUMNS = 2 * MOTION };

/* A frame within a step. */
typedef struct {
    fsi_rigid_motion motion;
    double cosine, sine; /* of its turn */
} placed_frame;

typedef struct {
    fsi_frame_plan plan;
    const fsi_structure *structure;
    long *unknown; /* each frame's place among those that are free, or FSI_NO_FRAME */
    long n_free;
    placed_frame *placed;
} frames_data;

static fsi_rigid_motion read_motion(const double *stored)
{
    fsi_rigid_motion motion;
    fsi_copy(FSI_POSE_SIZE, stored + INNER_MOMENTUM, motion.inner_momentum);
    fsi_copy(FSI_POSE_SIZE, stored + POSE, motion.pose);
    fsi_copy(FSI_POSE_SIZE, stored + RATE, motion.rate);
    return motion;
}

static void write_motion(const fsi_rigid_motion *motion, double *stored)
{
    fsi_copy(FSI_POSE_SIZE, motion->pose, stored + POSE);
    fsi_copy(FSI_POSE_SIZE, motion->rate, stored + RATE);
    fsi_copy(FSI_POSE_SIZE, motion->inner_momentum, stored + INNER_MOMENTUM);
}

static placed_frame place(fsi_rigid_motion motion)
{
    return (placed_frame){motion, cos(motion.pose[TURN]), sin(motion.pose[TURN])};
}

const fsi_frame_plan *fsi_plan_of_frames(const fsi_part *frames)
{
    return &((const frames_data *)frames->data)->plan;
}

fsi_rigid_motion fsi_frame_motion(const fsi_part *frames, long k)
{
    return read_motion(fsi_row(frames->table, k) + LAST);
}

void fsi_set_frame_motion(fsi_part *frames, long k, fsi_rigid_motion motion)
{
    write_motion(&motion, fsi_row(frames->table, k) + LAST);
    write_motion(&motion, fsi_row(frames->table, k) + EARLIER);
    ((frames_data *)frames->data)->placed[k] = place(motion);
}

void fsi_place_on_frames(const fsi_part *frames, double *x)
{
    const frames_data *data = frames->data;
    for (const fsi_tie *tie = data->plan.ties; tie < data->plan.ties + data->plan.n_ties; tie++) {
        const placed_frame *frame = &data->placed[tie->frame];
        double arm[2];
        fsi_turn_offset(tie->offset, frame->cosine, frame->sine, arm);
        for (int c = 0; tie->kind != FSI_PIN_TIE && c < 2; c++)
            x[2 * tie->point + c] = frame->motion.pose[c] + arm[c];
    }
}

fsi_status fsi_add_frames(fsi_ctx *ctx, fsi_frame_plan plan, fsi_structure *structure)
{
    fsi_part *part;
    frames_data *data;
    FSI_TRY(fsi_add_part(ctx, structure, &fsi_frames, plan.n_frames, COLUMNS, &part));
    FSI_NEW(ctx, data, 1);
    *data = (frames_data){.plan = plan, .structure = structure};
    FSI_NEW(ctx, data->unknown, plan.n_frames);
    FSI_NEW(ctx, data->placed, plan.n_frames);
    part->data = data;
    part->is_of_bodies = true;
    for (long k = 0; k < plan.n_frames; k++) {
        const fsi_rigid *frame = &plan.frames[k];
        data->unknown[k] = fsi_is_free(frame) ? data->n_free++ : FSI_NO_FRAME;
        part->frequency = fmax(part->frequency, fmax(frame->frequency, frame->natural_frequency));
        fsi_set_frame_motion(part, k, fsi_rigid_start(frame));
    }
    return FSI_OK;
}

static long most_rows(const fsi_part *part)
{
    const fsi_frame_plan *plan = fsi_plan_of_frames(part);
    long count = plan->n_clamps;
    for (long k = 0; k < plan->n_ties; k++)
        count += plan->ties[k].kind == FSI_CARRIED_TIE ? 0 : 2;
    return count;
}

static long count_frames(const fsi_part *part)
{
    return ((const frames_data *)part->data)->n_free;
}

/* A rigid body's share of its frame's `inner_momentum`. `when` is LAST or EARLIER. */
static void find_inner_momentum(const fsi_part *part, const fsi_part *enclosed, long b, int when,
                                double momentum[FSI_POSE_SIZE])
{
    const frames_data *data = part->data;
    const fsi_body *body = &data->structure->bodies[b];
    const placed_frame frame = place(read_motion(fsi_row(part->table, body->frame) + when));
    const double *rate = frame.motion.rate;
    double arm[2], rim[2];
    fsi_turn_offset(body->centre, frame.cosine, frame.sine, arm);
    fsi_turn_offset(data->plan.frames[body->frame].rim_centre, frame.cosine, frame.sine, rim);
    fsi_inner_momentum(enclosed, b, when == EARLIER, momentum);
    momentum[0] -= body->core_mass * (rate[0] - rate[TURN] * arm[1]);
    momentum[1] -= body->core_mass * (rate[1] + rate[TURN] * arm[0]);
    momentum[TURN] += (arm[0] - rim[0]) * momentum[1] - (arm[1] - rim[1]) * momentum[0];
}

void fsi_reset_inner_momentum(const fsi_part *frames)
{
    const fsi_structure *structure = ((const frames_data *)frames->data)->structure;
    for (long b = 0; b < structure->n_bodies; b++) {
        double momentum[FSI_POSE_SIZE];
        if (!structure->bodies[b].is_rigid || structure->bodies[b].is_prescribed)
            continue;
        find_inner_momentum(frames, fsi_find_part(structure, &fsi_enclosed_fluid), b, LAST,
                            momentum);
        fsi_axpy(FSI_POSE_SIZE, 1, momentum,
                 fsi_row(frames->table, structure->bodies[b].frame) + LAST + INNER_MOMENTUM);
    }
}

/* The inner momentum is extrapolated. That is stable, because the fluid on both sides of an outline
 * resists its motion more than the inner fluid alone. */
static void predict(fsi_part *part, const fsi_step_points *now, fsi_bdf bdf)
{
    frames_data *data = part->data;
    const fsi_structure *structure = data->structure;
    const fsi_part *enclosed = fsi_find_part(structure, &fsi_enclosed_fluid);
    for (long k = 0; k < part->table.rows; k++) {
        const double *row = fsi_row(part->table, k);
        const fsi_rigid_motion last = read_motion(row + LAST), earlier = read_motion(row + EARLIER);
        data->placed[k] = place(
            fsi_rigid_guess(&data->plan.frames[k], bdf, now->time + now->dt, &last, &earlier));
    }
    for (long b = 0; b < structure->n_bodies; b++) {
        const fsi_body *body = &structure->bodies[b];
        double last[FSI_POSE_SIZE], earlier[FSI_POSE_SIZE];
        if (!body->is_rigid || body->is_prescribed)
            continue;
        find_inner_momentum(part, enclosed, b, LAST, last);
        find_inner_momentum(part, enclosed, b, EARLIER, earlier);
        for (int k = 0; k < FSI_POSE_SIZE; k++)
            data->placed[body->frame].motion.inner_momentum[k] +=
                fsi_bdf_guess(bdf, last[k], earlier[k]);
    }
    fsi_place_on_frames(part, now->X_guess);
}

static void set_lever(const frames_data *data, long frame, const double lever[FSI_POSE_SIZE],
                      fsi_constraint_row *row)
{
    row->frame = data->unknown[frame];
    for (int k = 0; k < FSI_POSE_SIZE; k++)
        row->lever[k] = data->plan.frames[frame].is_free[k] ? lever[k] : 0;
}

/* The rows turn with the frame, so that their coupling through the fluid stays as it is. */
static void linearise_tie(const frames_data *data, const fsi_tie *tie,
                          const fsi_linearisation *about, fsi_constraint_row rows[2])
{
    const placed_frame *frame = &data->placed[tie->frame];
    const double *pose = frame->motion.pose, *rate = frame->motion.rate,
                 *x = about->x + 2 * tie->point, gamma = about->bdf->gamma;
    double arm[2], t[2];
    fsi_turn_offset(tie->offset, frame->cosine, frame->sine, arm);
    fsi_turn_offset(tie->tangent, frame->cosine, frame->sine, t);
    const double axes[2][2] = {{t[0], t[1]}, {t[1], -t[0]}};
    for (int d = 0; d < 2; d++) {
        const double *e = axes[d],
                     lever[FSI_POSE_SIZE] = {-e[0], -e[1], e[0] * arm[1] - e[1] * arm[0]};
        const double apart = e[0] * (x[0] - pose[0] - arm[0]) + e[1] * (x[1] - pose[1] - arm[1]);
        const double receding = lever[0] * rate[0] + lever[1] * rate[1] + lever[TURN] * rate[TURN];
        const bool is_marker = tie->kind == FSI_MARKER_TIE;
        rows[d] = (fsi_constraint_row){.n_points = 1,
                                       .point = {tie->point},
                                       .slope = {{e[0], e[1]}},
                                       .strain = is_marker ? gamma * receding : apart,
                                       .compliance = tie->compliance,
                                       .is_on_velocity = is_marker};
        set_lever(data, tie->frame, lever, &rows[d]);
    }
}

/* The strain is the angle from the frame's direction to that of the two points. */
static void linearise_clamp(const frames_data *data, const fsi_clamp *clamp, const double *x,
                            fsi_constraint_row *row)
{
    const placed_frame *frame = &data->placed[clamp->frame];
    const double d[2] = {x[2 * clamp->to] - x[2 * clamp->from],
                         x[2 * clamp->to + 1] - x[2 * clamp->from + 1]},
                 square = d[0] * d[0] + d[1] * d[1];
    double held[2];
    fsi_turn_offset(clamp->direction, frame->cosine, frame->sine, held);
    *row = (fsi_constraint_row){
        .n_points = 2,
        .point = {clamp->from, clamp->to},
        .slope = {{d[1] / square, -d[0] / square}, {-d[1] / square, d[0] / square}},
        .strain = atan2(held[0] * d[1] - held[1] * d[0], held[0] * d[0] + held[1] * d[1]),
        .compliance = clamp->compliance};
    set_lever(data, clamp->frame, (double[]){0, 0, -1}, row);
}

static fsi_rigid_motion base_of(const fsi_part *part, long k, fsi_bdf bdf)
{
    const double *row = fsi_row(part->table, k);
    const fsi_rigid_motion last = read_motion(row + LAST), earlier = read_motion(row + EARLIER);
    return fsi_rigid_base(bdf, &last, &earlier);
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    const frames_data *data = part->data;
    const fsi_frame_plan *plan = &data->plan;
    long count = 0;
    for (long k = 0; k < plan->n_frames; k++) {
        const fsi_rigid_motion base = base_of(part, k, *about->bdf);
        if (data->unknown[k] != FSI_NO_FRAME)
            fsi_rigid_linearise(&plan->frames[k], about->bdf->gamma, &data->placed[k].motion, &base,
                                &frames[data->unknown[k]]);
    }
    for (const fsi_tie *tie = plan->ties; tie < plan->ties + plan->n_ties; tie++)
        if (tie->kind != FSI_CARRIED_TIE) {
            linearise_tie(data, tie, about, rows + count);
            count += 2;
        }
    for (long k = 0; k < plan->n_clamps; k++)
        linearise_clamp(data, &plan->clamps[k], about->x, rows + count++);
    return count;
}

static void commit(fsi_part *part, const fsi_step_points *now, const fsi_solved_rows *solved)
{
    frames_data *data = part->data;
    const double gamma = solved->bdf.gamma;
    for (long k = 0; k < part->table.rows; k++) {
        fsi_rigid_motion motion = data->placed[k].motion;
        double *row = fsi_row(part->table, k);
        for (int c = 0; c < FSI_POSE_SIZE; c++) {
            const double change = data->plan.frames[k].is_free[c]
                                      ? solved->pose_changes[FSI_POSE_SIZE * data->unknown[k] + c]
                                      : 0;
            motion.pose[c] += change;
            motion.rate[c] += change / gamma;
        }
        fsi_copy(MOTION, row + LAST, row + EARLIER);
        write_motion(&motion, row + LAST);
        data->placed[k] = place(motion);
    }
    fsi_place_on_frames(part, now->X);
}

const fsi_part_kind fsi_frames = {
    .name = "of_bodies/frames",
    .missing_in_rom = "rigid bodies and mounts",
    .most_rows = most_rows,
    .count_frames = count_frames,
    .linearise = linearise,
    .predict = predict,
    .commit = commit,
};
