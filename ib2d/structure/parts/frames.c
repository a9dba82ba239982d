#include "ib2d/structure/parts/frames.h"

static fsi_tied_points points_of(const fsi_moment *now)
{
    return (fsi_tied_points){now->H, now->H_old, now->force_time};
}

static fsi_status force(fsi_ctx *ctx, const struct fsi_part *part, const fsi_moment *now,
                        const fsi_loads *loads)
{
    (void)ctx;
    for (long k = 0; k < part->table.rows; k++) {
        double pose[FSI_POSE];
        fsi_rigid_settle(fsi_frame_at(part, k), fsi_frame_state(part, k), points_of(now), pose);
        const fsi_dashpots dashpots =
            fsi_dashpots_of(fsi_frame_at(part, k), fsi_frame_state(part, k), points_of(now));
        fsi_rigid_pull(fsi_frame_at(part, k), pose, &dashpots, 1 / now->spacing, loads->F);
    }
    return FSI_OK;
}

/* After an implicit step too the pose follows from the points, since that of a light frame
 * magnifies what error the multipliers have left. */
static void commit(struct fsi_part *part, const fsi_moment *now, const fsi_solved_rows *solved)
{
    const fsi_tied_points points =
        solved ? (fsi_tied_points){now->X, now->X_old, now->force_time} : points_of(now);
    for (long k = 0; k < part->table.rows; k++) {
        double pose[FSI_POSE];
        fsi_rigid_settle(fsi_frame_at(part, k), fsi_frame_state(part, k), points, pose);
        fsi_rigid_accept(fsi_frame_at(part, k), points.time, pose, points.x,
                         fsi_frame_state(part, k));
    }
}

static fsi_status start(fsi_ctx *ctx, const fsi_surroundings *around, struct fsi_part *part)
{
    (void)ctx, (void)around;
    for (long k = 0; k < part->table.rows; k++)
        part->frequency = fmax(part->frequency, fmax(fsi_frame_at(part, k)->frequency,
                                                     fsi_frame_at(part, k)->natural_frequency));
    return FSI_OK;
}

static long most_rows(const struct fsi_part *part)
{
    long count = 0;
    for (long k = 0; k < part->table.rows; k++)
        count += 2 * fsi_frame_at(part, k)->n_ties;
    return count;
}

static long count_frames(const struct fsi_part *part)
{
    return part->table.rows;
}

/* Along the frame's own axes, so that the rows' coupling through the fluid stays as it turns. */
static fsi_constraint_row *linearise_ties(const struct fsi_part *frames, long index,
                                          const double *pose, fsi_tied_points points,
                                          fsi_constraint_row *rows)
{
    const fsi_rigid *frame = fsi_frame_at(frames, index);
    const fsi_dashpots dashpots = fsi_dashpots_of(frame, fsi_frame_state(frames, index), points);
    const double cosine = cos(pose[FSI_TURN_OF_POSE]), sine = sin(pose[FSI_TURN_OF_POSE]),
                 axes[2][2] = {{cosine, sine}, {-sine, cosine}};
    for (const fsi_tie *tie = frame->ties; tie < frame->ties + frame->n_ties; tie++) {
        double arm[2], point[2];
        const double stiffness = fsi_tied_point(&dashpots, tie, point) +
                                 (points.earlier ? 0 : FSI_DAMPED_TIE_EXTRA * tie->damped);
        fsi_turn_offset(tie->offset, cosine, sine, arm);
        const double apart[2] = {point[0] - pose[0] - arm[0], point[1] - pose[1] - arm[1]};
        for (int d = 0; d < 2; d++) {
            const double *e = axes[d];
            *rows++ =
                (fsi_constraint_row){.n_points = 1,
                                     .point = {tie->point},
                                     .slope = {{e[0], e[1]}},
                                     .frame = fsi_is_free(frame) ? index : FSI_NO_FRAME,
                                     .lever = {-e[0] * frame->is_free[0], -e[1] * frame->is_free[1],
                                               (e[0] * arm[1] - e[1] * arm[0]) * frame->is_free[2]},
                                     .compliance = 1 / stiffness,
                                     .strain = e[0] * apart[0] + e[1] * apart[1]};
        }
    }
    return rows;
}

static long linearise(const struct fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    const fsi_moment *now = about->now;
    const fsi_tied_points points = {about->x, about->bdf ? now->X : NULL, now->force_time};
    fsi_constraint_row *next = rows;
    for (long k = 0; k < part->table.rows; k++) {
        const fsi_rigid *frame = fsi_frame_at(part, k);
        fsi_rigid_guess(frame, fsi_frame_state(part, k), about->bdf ? now->force_time : now->time,
                        frames[k].pose);
        if (about->bdf)
            fsi_rigid_linearise(frame, fsi_frame_state(part, k), now->force_time, &frames[k]);
        next = linearise_ties(part, k, frames[k].pose, points, next);
    }
    return next - rows;
}

const fsi_part_kind fsi_frames = {
    .name = "frames",
    .beyond_rom = "rigid bodies and mounts",
    .force = force,
    .commit = commit,
    .start = start,
    .most_rows = most_rows,
    .count_frames = count_frames,
    .linearise = linearise,
};
