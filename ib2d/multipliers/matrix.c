#include "ib2d/multipliers/matrix.h"

static const double softness = 0.02; /* γ² B M Bᵀ over the compliance, below which a row is soft */

fsi_status fsi_model_matrix_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_row_set *set,
                                fsi_model_matrix *out)
{
    const long n = set->structure->n_points, size = FSI_POSE_SIZE * set->n_frames + set->room;
    *out = (fsi_model_matrix){.n_frames = set->n_frames};
    FSI_NEW(ctx, out->rows, set->room);
    FSI_NEW(ctx, out->frames, set->n_frames);
    FSI_NEW(ctx, out->own, set->room);
    FSI_NEW(ctx, out->first_member, n + 2);
    FSI_NEW(ctx, out->members, FSI_ROW_POINTS * set->room);
    for (int k = 0; k < FSI_KEPT_ANSWERS; k++) {
        FSI_NEW(ctx, out->answers[k].others, n);
        FSI_NEW(ctx, out->answers[k].mobility, n);
    }
    FSI_NEW(ctx, out->column, size);
    FSI_NEW(ctx, out->touched, size);
    FSI_NEW(ctx, out->touched_by, size);
    return fsi_point_mobility_new(ctx, fluid, set->structure, &out->model);
}

static double own_response(const fsi_model_matrix *matrix, const fsi_constraint_row *row)
{
    double sum = row->inverse_mass, m[2][2];
    for (int i = 0; i < row->n_points; i++)
        for (int j = 0; j < row->n_points; j++)
            if (fsi_mobility_between(&matrix->model, row->point[i], row->point[j], m))
                sum += fsi_bilinear_form(row->slope[j], m, row->slope[i]);
    return sum;
}

bool fsi_is_soft_row(const fsi_model_matrix *matrix, long r, const fsi_constraint_row *row)
{
    return matrix->model.times.gamma * matrix->model.times.gamma * matrix->own[r] <
           softness * row->compliance;
}

/* A soft row has no points in the matrix. */
static int coupled_points(const fsi_model_matrix *matrix, long r)
{
    return fsi_is_soft_row(matrix, r, &matrix->rows[r]) ? 0 : matrix->rows[r].n_points;
}

/* By a counting sort, so the rows of each point are in their order. */
static void list_members(fsi_model_matrix *matrix, long kept_rows)
{
    const long n = matrix->model.structure->n_points;
    long *first = matrix->first_member;
    memset(first, 0, (size_t)(n + 2) * sizeof *first);
    for (long r = 0; r < matrix->n_rows; r++) {
        if (r >= kept_rows)
            matrix->own[r] = own_response(matrix, &matrix->rows[r]);
        for (int k = 0; k < coupled_points(matrix, r); k++)
            first[matrix->rows[r].point[k] + 2]++;
    }
    for (long a = 0; a < n; a++)
        first[a + 2] += first[a + 1];
    for (long r = 0; r < matrix->n_rows; r++)
        for (int k = 0; k < coupled_points(matrix, r); k++)
            matrix->members[first[matrix->rows[r].point[k] + 1]++] =
                (fsi_membership){r, matrix->rows[r].slope[k]};
}

/* Rows that follow each other share points, so the last few answers are kept. */
static const fsi_answers *answers_to(fsi_model_matrix *matrix, long a)
{
    fsi_answers *answers = &matrix->answers[a % FSI_KEPT_ANSWERS];
    long heads[FSI_NEAR_BINS];
    const long *next;
    if (answers->point == a)
        return answers;
    answers->point = a;
    answers->count = 0;
    for (int k = 0, lists = fsi_points_near(&matrix->model, a, heads, &next); k < lists; k++)
        for (long b = heads[k]; b >= 0; b = next[b])
            if (matrix->first_member[b] < matrix->first_member[b + 1] &&
                fsi_mobility_between(&matrix->model, a, b, answers->mobility[answers->count]))
                answers->others[answers->count++] = b;
    return answers;
}

/* To entry i of column j. */
static void add_entry(fsi_model_matrix *matrix, long i, long j, double value)
{
    if (matrix->touched_by[i] != j + 1) {
        matrix->touched_by[i] = j + 1;
        matrix->touched[matrix->n_touched++] = i;
        matrix->column[i] = 0;
    }
    matrix->column[i] += value;
}

/* γ² B M of one point of row r, for that row and those before it. */
static void add_coupling(fsi_model_matrix *matrix, long r, int point)
{
    const fsi_answers *answers = answers_to(matrix, matrix->rows[r].point[point]);
    const long offset = FSI_POSE_SIZE * matrix->n_frames;
    const double *slope = matrix->rows[r].slope[point], gamma = matrix->model.times.gamma;
    const double impulse[2] = {gamma * gamma * slope[0], gamma * gamma * slope[1]};
    for (long k = 0; k < answers->count; k++) {
        const fsi_membership *member = matrix->members + matrix->first_member[answers->others[k]],
                             *end = matrix->members + matrix->first_member[answers->others[k] + 1];
        for (; member < end && member->row <= r; member++)
            add_entry(matrix, offset + member->row, offset + r,
                      fsi_bilinear_form(member->slope, answers->mobility[k], impulse));
    }
}

/* Down to the diagonal. */
static void form_column(fsi_model_matrix *matrix, long j)
{
    const long r = j - FSI_POSE_SIZE * matrix->n_frames;
    const double gamma = matrix->model.times.gamma;
    matrix->n_touched = 0;
    if (r < 0) {
        for (long i = 0; i <= j % FSI_POSE_SIZE; i++)
            add_entry(matrix, j - j % FSI_POSE_SIZE + i, j,
                      -matrix->frames[j / FSI_POSE_SIZE].hessian[i][j % FSI_POSE_SIZE]);
        return;
    }
    const fsi_constraint_row *row = &matrix->rows[r];
    const int points = coupled_points(matrix, r);
    add_entry(matrix, j, j,
              row->compliance + gamma * gamma * (points > 0 ? row->inverse_mass : matrix->own[r]));
    for (int k = 0; k < points; k++)
        add_coupling(matrix, r, k);
    for (long k = 0; row->frame != FSI_NO_FRAME && k < FSI_POSE_SIZE; k++)
        add_entry(matrix, FSI_POSE_SIZE * row->frame + k, j, row->lever[k]);
}

bool fsi_assemble_matrix(fsi_model_matrix *matrix, long kept_rows, cholmod_sparse *out,
                         cholmod_common *common)
{
    const long offset = FSI_POSE_SIZE * matrix->n_frames, size = offset + matrix->n_rows;
    SuiteSparse_long *starts = out->p;
    out->nrow = out->ncol = (size_t)size;
    list_members(matrix, kept_rows);
    memset(matrix->touched_by, 0, (size_t)size * sizeof *matrix->touched_by);
    for (int k = 0; k < FSI_KEPT_ANSWERS; k++)
        matrix->answers[k].point = -1;
    for (long j = kept_rows > 0 ? offset + kept_rows : 0; j < size; j++) {
        form_column(matrix, j);
        starts[j + 1] = starts[j] + matrix->n_touched;
        if ((size_t)starts[j + 1] > out->nzmax &&
            !cholmod_l_reallocate_sparse(2 * (size_t)starts[j + 1], out, common))
            return false;
        for (long k = 0; k < matrix->n_touched; k++) {
            ((SuiteSparse_long *)out->i)[starts[j] + k] = matrix->touched[k];
            ((double *)out->x)[starts[j] + k] = matrix->column[matrix->touched[k]];
        }
    }
    return true;
}
