/* One run of numbers holds γ, the points, the rows and the frames. A row that is not in use has no
 * points. */
#include "ib2d/multipliers/matrix_file.h"

enum {
    STORED_POINT = 0,
    STORED_SLOPE = 3,
    STORED_FRAME = 9,
    STORED_LEVER,
    STORED_STIFFNESS = 13,
    STORED_INVERSE_MASS = 15,
    STORED_ROW
};
enum {
    STORED_POSE = 0,
    STORED_HESSIAN = 2 * FSI_POSE_SIZE,
    STORED_FRAME_SIZE = STORED_HESSIAN + FSI_POSE_SIZE * FSI_POSE_SIZE
};
static const char *const name = "implicit/factored", *const times_name = "implicit/response_times";

static long stored_size(const fsi_model_matrix *matrix, long room)
{
    return 1 + 2 * matrix->model.structure->n_points + STORED_ROW * room +
           STORED_FRAME_SIZE * matrix->n_frames;
}

static void pack_row(const fsi_constraint_row *row, double *out)
{
    for (long k = 0; k < FSI_ROW_POINTS; k++) {
        out[STORED_POINT + k] = k < row->n_points ? (double)row->point[k] : -1;
        fsi_copy(2, row->slope[k], out + STORED_SLOPE + 2 * k);
    }
    out[STORED_FRAME] = (double)row->frame;
    fsi_copy(FSI_POSE_SIZE, row->lever, out + STORED_LEVER);
    out[STORED_STIFFNESS] = 1 / row->compliance;
    out[STORED_INVERSE_MASS] = row->inverse_mass;
}

static bool unpack_row(const fsi_model_matrix *matrix, const double *stored,
                       fsi_constraint_row *row)
{
    *row = (fsi_constraint_row){.compliance = 1 / stored[STORED_STIFFNESS],
                                .inverse_mass = stored[STORED_INVERSE_MASS]};
    for (long k = 0; k < FSI_ROW_POINTS && stored[STORED_POINT + k] != -1; k++, row->n_points++) {
        if (!fsi_is_point(stored[STORED_POINT + k], matrix->model.structure->n_points))
            return false;
        row->point[k] = (long)stored[STORED_POINT + k];
        fsi_copy(2, stored + STORED_SLOPE + 2 * k, row->slope[k]);
    }
    if (!(stored[STORED_FRAME] >= FSI_NO_FRAME && stored[STORED_FRAME] < (double)matrix->n_frames))
        return false;
    row->frame = (long)stored[STORED_FRAME];
    fsi_copy(FSI_POSE_SIZE, stored + STORED_LEVER, row->lever);
    return true;
}

fsi_status fsi_save_model_matrix(fsi_ctx *ctx, const fsi_model_matrix *matrix, long room,
                                 fsi_store *store)
{
    const long coordinates = 2 * matrix->model.structure->n_points;
    double *stored;
    FSI_NEW(ctx, stored, stored_size(matrix, room));
    double *next = stored + 1 + coordinates;
    stored[0] = matrix->model.times.gamma;
    fsi_copy(coordinates, matrix->model.points, stored + 1);
    for (long r = 0; r < room; r++, next += STORED_ROW)
        pack_row(r < matrix->n_rows ? &matrix->rows[r]
                                    : &(fsi_constraint_row){.frame = FSI_NO_FRAME},
                 next);
    for (long f = 0; f < matrix->n_frames; f++, next += STORED_FRAME_SIZE) {
        fsi_copy(FSI_POSE_SIZE, matrix->frames[f].pose, next + STORED_POSE);
        memcpy(next + STORED_HESSIAN, matrix->frames[f].hessian, sizeof matrix->frames[f].hessian);
    }
    fsi_store_put_matrix(store, name, fsi_view(stored, 1, stored_size(matrix, room)));
    fsi_store_put_vector(store, times_name, 2,
                         (double[]){matrix->model.times.viscous, matrix->model.times.regularising});
    return FSI_OK;
}

fsi_status fsi_restore_model_matrix(fsi_ctx *ctx, fsi_model_matrix *matrix, long room,
                                    const fsi_store *store)
{
    fsi_mat stored;
    FSI_TRY(fsi_store_matrix(ctx, store, name, 1, stored_size(matrix, room), &stored));
    const double gamma = stored.a[0], *points = stored.a + 1,
                 *next = points + 2 * matrix->model.structure->n_points;
    double times[2] = {gamma, gamma};
    if (gamma == 0)
        return FSI_OK;
    if (fsi_store_has(store, times_name))
        FSI_TRY(fsi_store_fill(ctx, store, times_name, fsi_view(times, 1, 2)));
    bool is_sound = gamma > 0 && times[0] > 0 && times[1] > 0;
    matrix->n_rows = 0;
    for (long r = 0; r < room; r++, next += STORED_ROW) {
        is_sound = is_sound && unpack_row(matrix, next, &matrix->rows[r]);
        matrix->n_rows += matrix->rows[r].n_points > 0;
    }
    for (long f = 0; f < matrix->n_frames; f++, next += STORED_FRAME_SIZE) {
        fsi_copy(FSI_POSE_SIZE, next + STORED_POSE, matrix->frames[f].pose);
        memcpy(matrix->frames[f].hessian, next + STORED_HESSIAN, sizeof matrix->frames[f].hessian);
    }
    if (!is_sound)
        return fsi_store_damaged(ctx, store, name);
    fsi_set_point_mobility(&matrix->model, points, (fsi_response_times){gamma, times[0], times[1]});
    return FSI_OK;
}
