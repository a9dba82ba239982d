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

static void commit(struct fsi_part *part, const fsi_moment *now)
{
    for (long k = 0; k < part->table.rows; k++) {
        double pose[FSI_POSE];
        fsi_rigid_settle(fsi_frame_at(part, k), fsi_frame_state(part, k), points_of(now), pose);
        fsi_rigid_accept(fsi_frame_at(part, k), now->force_time, pose, now->H,
                         fsi_frame_state(part, k));
    }
}

const fsi_part_kind fsi_frames = {
    .name = "frames",
    .beyond_rom = "rigid bodies and mounts",
    .force = force,
    .commit = commit,
};
