#include "ib2d/steppers/preconditioner.h"

#include "ib2d/fluid/mobility.h"
#include "ib2d/fluid/neighbours.h"
#include "ib2d/geometry/polygon.h"

#include <complex.h>
#include <suitesparse/cholmod.h>

static const double softness = 0.02; /* K γ² B M Bᵀ below which a row is left on the diagonal */
static const double most_bending = 0.1, longest_edge = 3; /* radians over the span; cells */
enum { BENDING_SPAN = 8 };                                /* points */

/* A row of which a point is part. */
typedef struct {
    long row;
    const double *slope;
} membership;

struct fsi_preconditioner {
    const fsi_fluid *fluid;
    const fsi_moment *now;
    const fsi_row_set *set;
    long size; /* rows, then three for each frame */
    /* What the factor was made from. */
    double gamma, *points;
    fsi_constraint_row *rows;
    fsi_frame_equations *frames;
    fsi_mobility mobility;
    fsi_neighbours neighbours;
    long *first_member; /* of each point */
    membership *members;
    double *own;   /* B M Bᵀ of each row, with its ghost */
    double *scale; /* from the factored diagonal to the present one */
    double *column;
    long *touched, n_touched, *touched_by;
    double renewal_cost, entries;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *given, *solved, *scratch[2];
};

static void release(void *object)
{
    fsi_preconditioner *p = object;
    cholmod_dense **const vectors[] = {&p->given, &p->solved, &p->scratch[0], &p->scratch[1]};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        cholmod_l_free_dense(vectors[k], &p->common);
    cholmod_l_free_factor(&p->factor, &p->common);
    cholmod_l_finish(&p->common);
}

static fsi_status out_of_memory(fsi_ctx *ctx)
{
    return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY,
                       "out of memory for the implicit step; set stepper = explicit");
}

fsi_status fsi_preconditioner_new(fsi_ctx *ctx, const fsi_fluid *fluid, const fsi_moment *now,
                                  const fsi_row_set *set, fsi_preconditioner **out)
{
    fsi_preconditioner *p;
    FSI_NEW(ctx, p, 1);
    p->fluid = fluid;
    p->now = now;
    p->set = set;
    p->size = set->room + FSI_POSE * set->n_frames;
    FSI_NEW(ctx, p->points, 2 * now->n);
    FSI_NEW(ctx, p->rows, set->room);
    FSI_NEW(ctx, p->frames, set->n_frames);
    FSI_TRY(fsi_neighbours_new(ctx, &fluid->grid, FSI_MOBILITY_REACH, now->n, &p->neighbours));
    FSI_NEW(ctx, p->first_member, now->n + 2);
    FSI_NEW(ctx, p->members, FSI_ROW_POINTS * set->room);
    FSI_NEW(ctx, p->own, set->room);
    FSI_NEW(ctx, p->scale, set->room);
    FSI_NEW(ctx, p->column, p->size);
    FSI_NEW(ctx, p->touched, p->size);
    FSI_NEW(ctx, p->touched_by, p->size);
    cholmod_l_start(&p->common);
    p->common.print = 0;
    p->common.supernodal =
        CHOLMOD_SIMPLICIAL; /* L D Lᵀ, which may be indefinite and uses no threads */
    p->common.nmethods = 1;
    p->common.method[0].ordering = CHOLMOD_AMD;
    FSI_TRY(fsi_defer(ctx, release, p));
    p->given = cholmod_l_zeros((size_t)p->size, 1, CHOLMOD_REAL, &p->common);
    *out = p;
    return p->given ? FSI_OK : out_of_memory(ctx);
}

/* The velocity at point b for a unit tension's force on point a. */
static bool velocity_between(const fsi_preconditioner *p, long a, long b, const double force[2],
                             double out[2])
{
    const fsi_grid *grid = &p->fluid->grid;
    double d[2], m[3];
    for (int c = 0; c < 2; c++)
        d[c] = fsi_nearest_image(p->points[2 * b + c] - p->points[2 * a + c], fsi_period(grid, c));
    if (!fsi_mobility_at(&p->mobility, d, m))
        return false;
    const double extra = a == b ? 2 * FSI_REGULARISATION * p->mobility.own : 0;
    out[0] = (m[0] + extra) * force[0] + m[2] * force[1];
    out[1] = m[2] * force[0] + (m[1] + extra) * force[1];
    return true;
}

static double own_response(const fsi_preconditioner *p, const fsi_constraint_row *row)
{
    double sum = row->inverse_mass, v[2];
    for (int i = 0; i < row->n_points; i++)
        for (int j = 0; j < row->n_points; j++)
            if (velocity_between(p, row->point[i], row->point[j], row->slope[i], v))
                sum += v[0] * row->slope[j][0] + v[1] * row->slope[j][1];
    return sum;
}

static bool was_soft(const fsi_preconditioner *p, long r)
{
    return p->gamma * p->gamma * p->own[r] < softness * p->rows[r].compliance;
}

static void list_members(fsi_preconditioner *p)
{
    long *first = p->first_member;
    memset(first, 0, (size_t)(p->now->n + 2) * sizeof *first);
    for (long r = 0; r < p->set->room; r++) {
        p->own[r] = own_response(p, &p->rows[r]);
        for (int k = 0; !was_soft(p, r) && k < p->rows[r].n_points; k++)
            first[p->rows[r].point[k] + 2]++;
    }
    for (long a = 0; a < p->now->n; a++)
        first[a + 2] += first[a + 1];
    for (long r = 0; r < p->set->room; r++)
        for (int k = 0; !was_soft(p, r) && k < p->rows[r].n_points; k++)
            p->members[first[p->rows[r].point[k] + 1]++] = (membership){r, p->rows[r].slope[k]};
}

/* To the entry of row i in column j, if that is in the lower triangle. */
static void add_entry(fsi_preconditioner *p, long i, long j, double value)
{
    if (i < j)
        return;
    if (p->touched_by[i] != j + 1) {
        p->touched_by[i] = j + 1;
        p->touched[p->n_touched++] = i;
        p->column[i] = 0;
    }
    p->column[i] += value;
}

static void add_coupling(fsi_preconditioner *p, long r, long a, const double slope[2])
{
    const double force[2] = {p->gamma * p->gamma * slope[0], p->gamma * p->gamma * slope[1]};
    long heads[FSI_NEAR_BINS];
    for (int k = 0, bins = fsi_bins_around(&p->neighbours, p->points + 2 * a, heads); k < bins; k++)
        for (long b = heads[k]; b >= 0; b = p->neighbours.next[b]) {
            const membership *m = p->members + p->first_member[b],
                             *end = p->members + p->first_member[b + 1];
            double v[2];
            if (m == end || end[-1].row < r || !velocity_between(p, a, b, force, v))
                continue;
            for (; m < end; m++)
                add_entry(p, m->row, r, v[0] * m->slope[0] + v[1] * m->slope[1]);
        }
}

static void form_column(fsi_preconditioner *p, long j)
{
    const long count = p->set->room;
    p->n_touched = 0;
    if (j >= count) {
        const long frame = (j - count) / FSI_POSE, k = (j - count) % FSI_POSE;
        for (long i = k; i < FSI_POSE; i++)
            add_entry(p, j - k + i, j, -p->frames[frame].hessian[i][k]);
        return;
    }
    const fsi_constraint_row *row = &p->rows[j];
    add_entry(p, j, j,
              row->compliance +
                  p->gamma * p->gamma * (was_soft(p, j) ? p->own[j] : row->inverse_mass));
    for (int k = 0; !was_soft(p, j) && k < row->n_points; k++)
        add_coupling(p, j, row->point[k], row->slope[k]);
    for (long k = 0; row->frame >= 0 && k < FSI_POSE; k++)
        add_entry(p, count + FSI_POSE * row->frame + k, j, row->lever[k]);
}

static bool assemble(fsi_preconditioner *p, cholmod_sparse *matrix)
{
    SuiteSparse_long *starts = matrix->p, used = 0;
    memset(p->touched_by, 0, (size_t)p->size * sizeof *p->touched_by);
    for (long j = 0; j < p->size; starts[++j] = used) {
        form_column(p, j);
        const size_t needed = (size_t)(used + p->n_touched);
        if (needed > matrix->nzmax && !cholmod_l_reallocate_sparse(2 * needed, matrix, &p->common))
            return false;
        for (long k = 0; k < p->n_touched; k++, used++) {
            ((SuiteSparse_long *)matrix->i)[used] = p->touched[k];
            ((double *)matrix->x)[used] = p->column[p->touched[k]];
        }
    }
    p->renewal_cost = FSI_OPERATIONS_PER_ENTRY * (double)used;
    return true;
}

static bool solve(fsi_preconditioner *p)
{
    return cholmod_l_solve2(CHOLMOD_A, p->factor, p->given, NULL, &p->solved, NULL, &p->scratch[0],
                            &p->scratch[1], &p->common);
}

/* The first solve makes the room for all later ones. */
static fsi_status factor(fsi_ctx *ctx, fsi_preconditioner *p)
{
    const size_t size = (size_t)p->size;
    fsi_sort_into_bins(&p->neighbours, p->now->n, p->points);
    list_members(p);
    cholmod_l_free_factor(&p->factor, &p->common);
    cholmod_sparse *matrix =
        cholmod_l_allocate_sparse(size, size, size, false, true, -1, CHOLMOD_REAL, &p->common);
    if (matrix && assemble(p, matrix))
        p->factor = cholmod_l_analyze(matrix, &p->common);
    p->renewal_cost += p->common.fl;
    p->entries = p->common.lnz;
    const bool is_factored =
        p->factor && cholmod_l_factorize(matrix, p->factor, &p->common) && solve(p);
    cholmod_l_free_sparse(&matrix, &p->common);
    return is_factored ? FSI_OK : out_of_memory(ctx);
}

fsi_status fsi_renew_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, double gamma)
{
    if (gamma != p->gamma)
        fsi_tabulate_mobility(p->fluid, p->gamma = gamma, &p->mobility);
    fsi_copy(2 * p->now->n, p->now->H, p->points);
    for (long r = 0; r < p->set->room; r++) {
        p->rows[r] = p->set->rows[r];
        /* As a checkpoint gives it back, so that a resumed run is exact. */
        p->rows[r].compliance = 1 / (1 / p->rows[r].compliance);
    }
    memcpy(p->frames, p->set->frames, (size_t)p->set->n_frames * sizeof *p->frames);
    return factor(ctx, p);
}

/* A checkpoint holds γ, the points, the rows and the frames, in one run of numbers. */
enum {
    STORED_POINT = 0,
    STORED_SLOPE = 3,
    STORED_FRAME = 9,
    STORED_LEVER,
    STORED_STIFFNESS = 13,
    STORED_TENSION,
    STORED_INVERSE_MASS,
    STORED_ROW
};
enum { STORED_HESSIAN = 2 * FSI_POSE, STORED_FRAME_SIZE = STORED_HESSIAN + FSI_POSE * FSI_POSE };
static const char *const stored_name = "implicit/factored";

static long stored_size(const fsi_preconditioner *p)
{
    return 1 + 2 * p->now->n + STORED_ROW * p->set->room + STORED_FRAME_SIZE * p->set->n_frames;
}

static void pack_row(const fsi_constraint_row *row, double *out)
{
    for (long k = 0; k < FSI_ROW_POINTS; k++) {
        out[STORED_POINT + k] = k < row->n_points ? (double)row->point[k] : -1;
        fsi_copy(2, row->slope[k], out + STORED_SLOPE + 2 * k);
    }
    out[STORED_FRAME] = (double)row->frame;
    fsi_copy(FSI_POSE, row->lever, out + STORED_LEVER);
    out[STORED_STIFFNESS] = 1 / row->compliance;
    out[STORED_INVERSE_MASS] = row->inverse_mass;
}

static bool unpack_row(const fsi_preconditioner *p, const double *stored, fsi_constraint_row *row)
{
    *row = (fsi_constraint_row){.compliance = 1 / stored[STORED_STIFFNESS],
                                .inverse_mass = stored[STORED_INVERSE_MASS]};
    for (long k = 0; k < FSI_ROW_POINTS && stored[STORED_POINT + k] != -1; k++, row->n_points++) {
        if (!fsi_is_point(stored[STORED_POINT + k], p->now->n))
            return false;
        row->point[k] = (long)stored[STORED_POINT + k];
        fsi_copy(2, stored + STORED_SLOPE + 2 * k, row->slope[k]);
    }
    if (!(stored[STORED_FRAME] >= FSI_NO_FRAME && stored[STORED_FRAME] < (double)p->set->n_frames))
        return false;
    row->frame = (long)stored[STORED_FRAME];
    fsi_copy(FSI_POSE, stored + STORED_LEVER, row->lever);
    return true;
}

fsi_status fsi_save_preconditioner(fsi_ctx *ctx, const fsi_preconditioner *p, fsi_store *store)
{
    double *stored;
    FSI_NEW(ctx, stored, stored_size(p));
    double *next = stored + 1 + 2 * p->now->n;
    stored[0] = p->gamma;
    fsi_copy(2 * p->now->n, p->points, stored + 1);
    for (long r = 0; r < p->set->room; r++, next += STORED_ROW)
        pack_row(&p->rows[r], next);
    for (long f = 0; f < p->set->n_frames; f++, next += STORED_FRAME_SIZE)
        memcpy(next + STORED_HESSIAN, p->frames[f].hessian, sizeof p->frames[f].hessian);
    fsi_store_put_matrix(store, stored_name, fsi_view(stored, 1, stored_size(p)));
    return FSI_OK;
}

fsi_status fsi_restore_preconditioner(fsi_ctx *ctx, fsi_preconditioner *p, const fsi_store *store)
{
    fsi_mat stored;
    FSI_TRY(fsi_store_matrix(ctx, store, stored_name, 1, stored_size(p), &stored));
    const double *next = stored.a + 1 + 2 * p->now->n;
    p->gamma = stored.a[0];
    if (p->gamma == 0)
        return FSI_OK;
    bool is_sound = p->gamma > 0;
    fsi_copy(2 * p->now->n, stored.a + 1, p->points);
    for (long r = 0; r < p->set->room; r++, next += STORED_ROW)
        is_sound = is_sound && unpack_row(p, next, &p->rows[r]);
    for (long f = 0; f < p->set->n_frames; f++, next += STORED_FRAME_SIZE)
        memcpy(p->frames[f].hessian, next + STORED_HESSIAN, sizeof p->frames[f].hessian);
    if (!is_sound)
        return fsi_store_damaged(ctx, store, stored_name);
    fsi_tabulate_mobility(p->fluid, p->gamma, &p->mobility);
    return factor(ctx, p);
}

double fsi_factored_gamma(const fsi_preconditioner *p)
{
    return p->gamma;
}

/* How the edge after point a has turned; 0 if it joins two bodies. */
static double complex turn_of_edge(const fsi_preconditioner *p, long a)
{
    const double *then = p->points + 2 * a, *now = p->now->H + 2 * a;
    const double complex edge = (then[2] - then[0]) + I * (then[3] - then[1]);
    return fabs(creal(edge)) + fabs(cimag(edge)) < longest_edge * 2 * p->now->spacing
               ? ((now[2] - now[0]) + I * (now[3] - now[1])) * conj(edge)
               : 0;
}

bool fsi_has_bent(const fsi_preconditioner *p)
{
    for (long a = 0; a + BENDING_SPAN + 1 < p->set->structure->n_shown; a += BENDING_SPAN / 2) {
        const double *x = p->points + 2 * a;
        const bool is_near =
            fsi_distance(x, x + 2L * BENDING_SPAN) < FSI_MOBILITY_REACH * 2 * p->now->spacing;
        const double complex relative =
            turn_of_edge(p, a + BENDING_SPAN) * conj(turn_of_edge(p, a));
        if (is_near && fabs(cimag(relative)) > most_bending * creal(relative))
            return true;
    }
    return false;
}

double fsi_own_mobility(const fsi_preconditioner *p)
{
    return p->mobility.own;
}

void fsi_rescale_preconditioner(fsi_preconditioner *p, double gamma)
{
    for (long r = 0; r < p->set->room; r++)
        p->scale[r] = sqrt((p->rows[r].compliance + p->gamma * p->gamma * p->own[r]) /
                           (p->set->rows[r].compliance + gamma * gamma * p->own[r]));
}

bool fsi_is_soft(const fsi_preconditioner *p, long r)
{
    return p->gamma * p->gamma * p->own[r] < softness * p->set->rows[r].compliance;
}

void fsi_precondition(fsi_preconditioner *p, const double *residual, double *out)
{
    double *given = p->given->x;
    for (long r = 0; r < p->set->room; r++)
        given[r] = p->scale[r] * residual[r];
    const double *solved = solve(p) ? p->solved->x : given;
    for (long r = 0; r < p->set->room; r++)
        out[r] = p->scale[r] * solved[r];
}

double fsi_cost_of_renewal(const fsi_preconditioner *p)
{
    return p->renewal_cost;
}

double fsi_cost_of_preconditioning(const fsi_preconditioner *p)
{
    return 4 * p->entries;
}
