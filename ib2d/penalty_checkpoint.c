/* Such a checkpoint has the shown points first, as now, and other points after them. Its tables
 * have the records of the structure files and then those of the bodies, and the mass of a body was
 * in ghosts. */
#include "ib2d/penalty_checkpoint.h"

#include "ib2d/structure/parts/enclosed_fluid.h"
#include "ib2d/structure/parts/frames.h"
#include "ib2d/structure/parts/kinds.h"

/* A frame's row has its time, and then five numbers for each of x, y and the turn, and more. */
enum {
    FRAME_TIME = 0,
    FRAME_POSE = 2,
    VALUE = 0,
    RATE = 2,
    NUMBERS_OF_COORDINATE = 5,
    FRAME_COLUMNS = 42
};

bool fsi_is_penalty_checkpoint(const fsi_system *system, const fsi_store *store)
{
    return system->structure.n_assemblies > 0 && !fsi_store_has(store, "of_bodies");
}

static fsi_status read_table(fsi_ctx *ctx, const fsi_store *store, const char *name,
                             long least_rows, long cols, fsi_mat *out)
{
    FSI_TRY(fsi_store_matrix(ctx, store, name, -1, cols, out));
    return out->rows >= least_rows && fsi_all_finite(out->rows * cols, out->a)
               ? FSI_OK
               : fsi_store_damaged(ctx, store, name);
}

static fsi_status take_first_rows(fsi_ctx *ctx, const fsi_store *store, const char *name,
                                  fsi_mat out)
{
    fsi_mat stored;
    FSI_TRY(read_table(ctx, store, name, out.rows, out.cols, &stored));
    fsi_mat_copy(fsi_rows(stored, 0, out.rows), out);
    return FSI_OK;
}

/* Frames that join two elastic bodies came later, and are the last. Each starts at its first pin.
 */
static void place_joints(fsi_part *frames, long first, const double *x)
{
    const fsi_frame_plan *plan = fsi_plan_of_frames(frames);
    for (long k = plan->n_ties - 1; k >= 0; k--)
        if (plan->ties[k].frame >= first) {
            const double *pin = x + 2 * plan->ties[k].point;
            fsi_set_frame_motion(frames, plan->ties[k].frame,
                                 (fsi_rigid_motion){.pose = {pin[0], pin[1]}});
        }
}

static fsi_status migrate_frames(fsi_ctx *ctx, fsi_part *frames, const fsi_step_points *now,
                                 const fsi_store *store)
{
    fsi_mat stored = {0};
    if (fsi_store_has(store, "frames"))
        FSI_TRY(read_table(ctx, store, "frames", 0, FRAME_COLUMNS, &stored));
    if (stored.rows > frames->table.rows)
        return fsi_store_damaged(ctx, store, "frames");
    for (long k = 0; k < stored.rows; k++) {
        const double *row = fsi_row(stored, k), *coordinate = row + FRAME_POSE;
        fsi_rigid_motion motion = {0};
        for (int c = 0; c < FSI_POSE_SIZE; c++, coordinate += NUMBERS_OF_COORDINATE) {
            motion.pose[c] = coordinate[VALUE] + (now->time - row[FRAME_TIME]) * coordinate[RATE];
            motion.rate[c] = coordinate[RATE];
        }
        fsi_set_frame_motion(frames, k, motion);
    }
    place_joints(frames, stored.rows, now->X);
    fsi_place_on_frames(frames, now->X);
    return FSI_OK;
}

static fsi_status migrate_masses(fsi_ctx *ctx, const fsi_part *masses, const fsi_store *store)
{
    const long count = masses->table.rows;
    fsi_mat ghosts;
    FSI_TRY(read_table(ctx, store, "masses", count, FSI_GHOST_VELOCITY + 2, &ghosts));
    fsi_mat_copy(fsi_submatrix(ghosts, ghosts.rows - count, FSI_GHOST_VELOCITY, count, 2),
                 fsi_cols(masses->table, FSI_POINT_VELOCITY, 2));
    return FSI_OK;
}

static fsi_status migrate_part(fsi_ctx *ctx, fsi_part *part, const fsi_step_points *now,
                               const fsi_store *store)
{
    if (part->kind == &fsi_frames)
        return migrate_frames(ctx, part, now, store);
    if (part->kind == &fsi_point_masses)
        return migrate_masses(ctx, part, store);
    if (part->kind == &fsi_enclosed_fluid)
        fsi_restart_enclosed_fluid(part, now->X);
    const bool is_stored = !part->is_of_bodies && fsi_store_has(store, part->name);
    return is_stored ? take_first_rows(ctx, store, part->name, part->table) : FSI_OK;
}

fsi_status fsi_migrate_structure(fsi_ctx *ctx, fsi_system *system, const fsi_store *store)
{
    const fsi_step_points *now = &system->now;
    const long shown = system->structure.n_shown;
    FSI_TRY(take_first_rows(ctx, store, "points", fsi_view(now->X, shown, 2)));
    FSI_TRY(take_first_rows(ctx, store, "half_step_points", fsi_view(now->H, shown, 2)));
    FSI_TRY(take_first_rows(ctx, store, "seepage", fsi_view(system->loads.seepage, shown, 2)));
    FSI_EACH_PART (part, &system->structure)
        FSI_TRY(migrate_part(ctx, part, now, store));
    const fsi_part *frames = fsi_find_part(&system->structure, &fsi_frames);
    if (frames)
        fsi_reset_inner_momentum(frames);
    return FSI_OK;
}
