#include "ib2d/multipliers/preconditioner.h"

#include "ib2d/multipliers/matrix_file.h"

#include <complex.h>

static const double most_gamma_change = 1.4; /* factor, that a rescaled factor still serves */
static const double most_bending = 0.1;      /* radians over the span */
static const double longest_edge = 3;        /* cells */
enum { BENDING_SPAN = 8 };                   /* points */

struct fsi_preconditioner {
    const fsi_row_set *set;
    fsi_model_matrix matrix;
    double *scale;         /* of each row, from the factored diagonal to the present one */
    double complex *turns; /* of each frame's unknowns, with their scale */
    double frame_scale;
    SuiteSparse_long *order;
    double renewal_cost, entries;
    cholmod_common common;
    cholmod_sparse *assembled;
    cholmod_factor *factor;
    cholmod_dense *given, *solved, *scratch[2];
};

static void free_factor(fsi_preconditioner *p)
{
    cholmod_dense **const vectors[] = {&p->given, &p->solved, &p->scratch[0], &p->scratch[1]};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        cholmod_l_free_dense(vectors[k], &p->common);
    cholmod_l_free_factor(&p->factor, &p->common);
}

static void release(void *object)
{
    fsi_preconditioner *p = object;
    free_factor(p);
    cholmod_l_free_sparse(&p->assembled, &p->common);
    cholmod_l_finish(&p->common);
}

fsi_status fsi_preconditioner_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_row_set *set,
                                  fsi_preconditioner **out)
{
    fsi_preconditioner *p;
    FSI_NEW(ctx, p, 1);
    *out = p;
    p->set = set;
    FSI_TRY(fsi_model_matrix_new(ctx, fluid, set, &p->matrix));
    FSI_NEW(ctx, p->scale, set->room);
    FSI_NEW(ctx, p->turns, set->n_frames);
    FSI_NEW(ctx, p->order, FSI_POSE_SIZE * set->n_frames + set->room);
    cholmod_l_start(&p->common);
    p->common.print = 0;
    p->common.supernodal =
        CHOLMOD_SIMPLICIAL; /* L D Lᵀ, which may be indefinite and uses no threads */
    p->common.nmethods = 1;
    p->common.method[0].ordering = CHOLMOD_GIVEN;
    const size_t room = (size_t)(FSI_POSE_SIZE * set->n_frames + set->room);
    p->assembled =
        cholmod_l_allocate_sparse(room, room, room, false, true, 1, CHOLMOD_REAL, &p->common);
    return fsi_defer(ctx, release, p);
}

/* A frame may have no mass of its own, and so no pivot until its rows are eliminated. */
static void put_frames_last(const fsi_preconditioner *p, long size)
{
    const long of_frames = FSI_POSE_SIZE * p->set->n_frames;
    long placed = 0;
    for (long k = 0; k < size; k++)
        if (p->order[k] >= of_frames)
            p->order[placed++] = p->order[k];
    for (long k = 0; k < of_frames; k++)
        p->order[placed++] = k;
}

static bool solve(fsi_preconditioner *p)
{
    return cholmod_l_solve2(CHOLMOD_A, p->factor, p->given, NULL, &p->solved, NULL, &p->scratch[0],
                            &p->scratch[1], &p->common);
}

/* The first solve makes the room for all later ones. */
static fsi_status factor(fsi_ctx *ctx, fsi_preconditioner *p, long kept_rows)
{
    free_factor(p);
    cholmod_sparse *matrix = p->assembled;
    if (matrix && fsi_assemble_matrix(&p->matrix, kept_rows, matrix, &p->common) &&
        cholmod_l_amd(matrix, NULL, 0, p->order, &p->common)) {
        put_frames_last(p, (long)matrix->nrow);
        p->factor = cholmod_l_analyze_p(matrix, p->order, NULL, 0, &p->common);
        p->given = cholmod_l_zeros(matrix->nrow, 1, CHOLMOD_REAL, &p->common);
        p->renewal_cost =
            FSI_OPERATIONS_PER_ENTRY * (double)cholmod_l_nnz(matrix, &p->common) + p->common.fl;
        p->entries = p->common.lnz;
    }
    const bool is_factored =
        p->factor && p->given && cholmod_l_factorize(matrix, p->factor, &p->common) && solve(p);

    return is_factored ? FSI_OK
                       : FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY,
                                     "out of memory for the forces of the structure; use fewer "
                                     "points, or for structure files set stepper = explicit");
}

static fsi_status take_rows(fsi_ctx *ctx, fsi_preconditioner *p, long kept_rows)
{
    fsi_model_matrix *matrix = &p->matrix;
    matrix->n_rows = p->set->count;
    for (long r = kept_rows; r < matrix->n_rows; r++) {
        matrix->rows[r] = p->set->rows[r];
        /* A checkpoint holds the stiffness, and a resumed run must have the same rounding. */
        matrix->rows[r].compliance = 1 / (1 / matrix->rows[r].compliance);
    }
    return factor(ctx, p, kept_rows);
}

fsi_status fsi_renew_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const double *x,
                                    double gamma, double regularising_time)
{
    fsi_model_matrix *matrix = &p->matrix;
    fsi_set_point_mobility(
        &matrix->model, x,
        (fsi_response_times){gamma, matrix->model.fluid->gamma, regularising_time});
    memcpy(matrix->frames, p->set->frames, (size_t)matrix->n_frames * sizeof *matrix->frames);
    return take_rows(ctx, p, 0);
}

fsi_status fsi_follow_transient_rows(fsi_ctx *ctx, fsi_preconditioner *p)
{
    const fsi_constraint_row *rows = p->set->rows;
    long lasting = p->set->count;
    bool differs = p->set->count != p->matrix.n_rows;
    for (; lasting > 0 && rows[lasting - 1].is_transient; lasting--)
        differs = differs || memcmp(rows[lasting - 1].point, p->matrix.rows[lasting - 1].point,
                                    sizeof rows->point) != 0;
    return differs ? take_rows(ctx, p, lasting) : FSI_OK;
}

fsi_status fsi_save_preconditioner(fsi_ctx *ctx, const fsi_preconditioner *p, fsi_store *store)
{
    return fsi_save_model_matrix(ctx, &p->matrix, p->set->room, store);
}

fsi_status fsi_restore_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const fsi_store *store)
{
    FSI_TRY(fsi_restore_model_matrix(ctx, &p->matrix, p->set->room, store));
    return p->matrix.n_rows > 0 ? factor(ctx, p, 0) : FSI_OK;
}

/* How the edge after point a has turned since the factor; 0 if it joins two pieces. */
static double complex turn_of_edge(const fsi_point_mobility *model, const double *x, long a)
{
    const double *then = model->points + 2 * a, *now = x + 2 * a;
    const double complex edge = (then[2] - then[0]) + I * (then[3] - then[1]);
    const bool is_edge = fabs(creal(edge)) + fabs(cimag(edge)) <
                         longest_edge * fsi_shorter_cell_side(&model->fluid->grid);
    return is_edge ? ((now[2] - now[0]) + I * (now[3] - now[1])) * conj(edge) : 0;
}

/* The factor of a stretch that has bent no longer measures the residual. */
static bool has_bent(const fsi_point_mobility *model, const double *x)
{
    const fsi_structure *structure = model->structure;
    const double reach = FSI_TAPERED_REACH * fsi_shorter_cell_side(&model->fluid->grid);
    for (long a = 0, b = BENDING_SPAN; b + 1 < structure->n_shown;
         a += BENDING_SPAN / 2, b = a + BENDING_SPAN) {
        if (fsi_assembly_of(structure, a) != fsi_assembly_of(structure, b + 1) ||
            !fsi_is_marker(structure, a) || !fsi_is_marker(structure, b + 1))
            continue;
        const double complex relative = turn_of_edge(model, x, b) * conj(turn_of_edge(model, x, a));
        if (fabs(cimag(relative)) > most_bending * creal(relative) &&
            fsi_distance(model->points + 2 * a, model->points + 2 * b) < reach)
            return true;
    }
    return false;
}

static bool are_far_apart(double a, double b)
{
    return a > most_gamma_change * b || b > most_gamma_change * a;
}

bool fsi_is_out_of_date(const fsi_preconditioner *p, const double *x, double gamma)
{
    const fsi_point_mobility *model = &p->matrix.model;
    return are_far_apart(model->times.gamma, gamma) ||
           are_far_apart(model->times.viscous, model->fluid->gamma) || has_bent(model, x);
}

/* A frame that is free along both axes has the same equations whichever way it points. So its
 * unknowns are turned back by as much as its rows have turned since the factor. */
static void find_turns(const fsi_preconditioner *p)
{
    for (long f = 0; f < p->set->n_frames; f++) {
        const fsi_frame_equations *now = &p->set->frames[f];
        const double turn = now->pose[FSI_POSE_ANGLE] - p->matrix.frames[f].pose[FSI_POSE_ANGLE];
        p->turns[f] = now->moves_both_ways ? cexp(I * turn) : 1;
    }
}

void fsi_rescale_preconditioner(fsi_preconditioner *p, double gamma)
{
    const fsi_model_matrix *matrix = &p->matrix;
    const double factored = matrix->model.times.gamma;
    for (long r = 0; r < matrix->n_rows; r++)
        p->scale[r] = sqrt((matrix->rows[r].compliance + factored * factored * matrix->own[r]) /
                           (p->set->rows[r].compliance + gamma * gamma * matrix->own[r]));
    p->frame_scale = gamma / factored;
    find_turns(p);
}

static void transform_frame(const fsi_preconditioner *p, double complex turn, const double *in,
                            double *out)
{
    const double complex turned = p->frame_scale * turn * (in[0] + I * in[1]);
    out[0] = creal(turned);
    out[1] = cimag(turned);
    out[FSI_POSE_ANGLE] = p->frame_scale * in[FSI_POSE_ANGLE];
}

void fsi_precondition(fsi_preconditioner *p, const double *residual, double *out)
{
    const long offset = FSI_POSE_SIZE * p->set->n_frames;
    double *given = p->given->x;
    for (long f = 0; f < p->set->n_frames; f++)
        transform_frame(p, conj(p->turns[f]), residual + FSI_POSE_SIZE * f,
                        given + FSI_POSE_SIZE * f);
    for (long r = 0; r < p->set->count; r++)
        given[offset + r] = p->scale[r] * residual[offset + r];
    const double *solved = solve(p) ? p->solved->x : given;
    for (long f = 0; f < p->set->n_frames; f++)
        transform_frame(p, p->turns[f], solved + FSI_POSE_SIZE * f, out + FSI_POSE_SIZE * f);
    for (long r = 0; r < p->set->count; r++)
        out[offset + r] = p->scale[r] * solved[offset + r];
}

double fsi_own_mobility(const fsi_preconditioner *p)
{
    return p->matrix.model.tapered.own;
}

bool fsi_is_soft(const fsi_preconditioner *p, long r)
{
    return fsi_is_soft_row(&p->matrix, r, &p->set->rows[r]);
}

double fsi_cost_of_renewal(const fsi_preconditioner *p)
{
    return p->renewal_cost;
}

double fsi_cost_of_preconditioning(const fsi_preconditioner *p)
{
    return 4 * p->entries;
}
