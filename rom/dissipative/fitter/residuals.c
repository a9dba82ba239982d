#include "rom/dissipative/fitter/residuals.h"

#include "shared/parallel.h"

enum { BATCH = 256 }; /* rows of the Jacobian that are held at a time */

static fsi_status new_work(fsi_ctx *ctx, const fsi_fit_plan *plan, const fsi_model *model,
                           fsi_series_work *work)
{
    const long columns = plan->parameters.count + plan->own, l = model->l;
    const fsi_shape shapes[] = {{&work->Y, model->p + l, columns},
                                {&work->dx, l, columns},
                                {&work->recent_x.ring, FSI_CUBIC_NODES, l},
                                {&work->recent.ring, FSI_CUBIC_NODES, l * columns},
                                {&work->rows, BATCH, columns + 1},
                                {&work->gram, columns + 1, columns + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, work->x, l);
    FSI_TRY(fsi_stepper_new(ctx, model, &work->stepper));
    return fsi_tangent_new(ctx, model, &plan->parameters, columns, &work->tangent);
}

fsi_status fsi_normal_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                          const fsi_model *model, fsi_normal_equations *out)
{
    const long n = plan->parameters.count, own = plan->own, starts = data->count * own;
    fsi_normal_equations normal = {.data = data,
                                   .plan = plan,
                                   .n = n,
                                   .own = own,
                                   .workers = (int)fsi_max(1, fsi_min(ctx->threads, data->count))};
    const fsi_shape shapes[] = {
        {&normal.shared, n, n + 1},      {&normal.border, starts, n + own + 1},
        {&normal.reduced, n + 1, n + 1}, {&normal.system, n, n},
        {&normal.factor, starts, own},   {&normal.eliminated, starts, n + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, normal.weight, n + starts);
    FSI_NEW(ctx, normal.fixed, n);
    FSI_NEW(ctx, normal.work, normal.workers);
    for (int k = 0; k < normal.workers; k++)
        FSI_TRY(new_work(ctx, plan, model, &normal.work[k]));
    *out = normal;
    return FSI_OK;
}

/* Step to a sample, as fsi_runner_at does, but by whole steps only and with the tangent. */
static bool advance(fsi_series_work *work, const fsi_between *between, bool with_tangent)
{
    const fsi_model *model = work->stepper.eq.model;
    while (work->recent_x.steps < between->first + between->count - 1) {
        if (!fsi_step_whole(&work->stepper) ||
            (with_tangent && !fsi_tangent_step(work->tangent, &work->stepper, work->Y)))
            return false;
        const long step = ++work->recent_x.steps;
        fsi_copy(model->l, work->stepper.eq.x, fsi_recent_row(&work->recent_x, step));
        if (with_tangent)
            fsi_copy(work->recent.ring.cols, fsi_row(work->Y, model->p),
                     fsi_recent_row(&work->recent, step));
    }
    fsi_recent_at(&work->recent_x, between, work->x);
    if (with_tangent)
        fsi_recent_at(&work->recent, between, work->dx.a);
    return true;
}

static void start_tangent(const fsi_normal_equations *normal, const fsi_series_work *work)
{
    fsi_mat_zero(work->Y);
    fsi_mat_shift(fsi_part(work->Y, 0, normal->n, normal->own, normal->own), 1);
    fsi_copy(work->recent.ring.cols, fsi_row(work->Y, work->Y.rows - work->dx.rows),
             fsi_recent_row(&work->recent, 0));
    fsi_mat_zero(work->gram);
}

static double run_series(const fsi_normal_equations *normal, fsi_series_work *work,
                         const fsi_samples *series, const double *start, double horizon,
                         bool with_tangent)
{
    const long columns = normal->n + normal->own;
    double loss = 0;
    long held = 0;
    fsi_stepper_start(&work->stepper, start);
    work->recent_x.steps = 0;
    fsi_copy(series->x.cols, work->stepper.eq.x, fsi_recent_row(&work->recent_x, 0));
    if (with_tangent)
        start_tangent(normal, work);
    for (long k = 0; k < series->x.rows && series->at[k] <= horizon; k++) {
        const fsi_between between = fsi_between_steps(series->at[k]);
        if (!advance(work, &between, with_tangent))
            return INFINITY;
        for (long j = 0; j < series->x.cols; j++) {
            const double weight = (series->weight ? series->weight[k] : 1) / normal->data->scale[j];
            const double residual = weight * (work->x[j] - fsi_row(series->x, k)[j]);
            if (isnan(fsi_row(series->x, k)[j]))
                continue;
            loss += residual * residual;
            if (!with_tangent)
                continue;
            double *row = fsi_row(work->rows, held++);
            fsi_copy(columns, fsi_row(work->dx, j), row);
            fsi_scale(columns, weight, row);
            row[columns] = residual;
            if (held == BATCH) {
                fsi_gram(work->rows, work->gram);
                held = 0;
            }
        }
    }
    fsi_gram(fsi_rows(work->rows, 0, held), work->gram);
    return isfinite(loss) ? loss : INFINITY;
}

typedef struct {
    const fsi_normal_equations *normal;
    fsi_mat starts;
    double horizon;
    bool with_tangent;
    long first; /* series of this round */
} round_of_series;

static void run_share(void *data, fsi_share share)
{
    const round_of_series *round = data;
    const long s = round->first + share.worker;
    fsi_series_work *work = &round->normal->work[share.worker];
    if (s < round->normal->data->count)
        work->loss = run_series(round->normal, work, &round->normal->data->series[s],
                                fsi_row(round->starts, s), round->horizon, round->with_tangent);
}

static void add_series(const fsi_normal_equations *normal, long series, fsi_mat gram)
{
    const long n = normal->n, last = n + normal->own;
    for (long i = 0; i < last; i++)
        for (long j = 0; j < i; j++)
            FSI_AT(gram, i, j) = FSI_AT(gram, j, i);
    fsi_mat_add(1, fsi_part(gram, 0, 0, n, n), 1, fsi_cols(normal->shared, 0, n));
    fsi_mat_add(1, fsi_part(gram, 0, last, n, 1), 1, fsi_cols(normal->shared, n, 1));
    fsi_mat_copy(fsi_rows(gram, n, normal->own), fsi_normal_border(normal, series));
}

/* The series are summed in their order, so the number of threads does not change the result. */
static double run_all(round_of_series round)
{
    const fsi_normal_equations *normal = round.normal;
    double loss = 0;
    for (; round.first < normal->data->count && isfinite(loss); round.first += normal->workers) {
        fsi_parallel(normal->workers, normal->workers, run_share, &round);
        for (long k = 0; k < fsi_min(normal->workers, normal->data->count - round.first); k++) {
            loss += normal->work[k].loss;
            if (round.with_tangent)
                add_series(normal, round.first + k, normal->work[k].gram);
        }
    }
    return loss;
}

double fsi_normal_loss(fsi_normal_equations *normal, fsi_mat starts, double horizon)
{
    return run_all((round_of_series){normal, starts, horizon, false, 0});
}

double fsi_normal_assemble(fsi_normal_equations *normal, fsi_mat starts, double horizon)
{
    fsi_mat_zero(normal->shared);
    const double loss = run_all((round_of_series){normal, starts, horizon, true, 0});
    return isfinite(fsi_mat_norm(normal->shared)) ? loss : INFINITY;
}

/* The Schur complement of the series' own blocks, in the upper triangle of normal->reduced. */
static bool eliminate_starts(const fsi_normal_equations *normal, double damping)
{
    const long n = normal->n, own = normal->own;
    for (long s = 0; own > 0 && s < normal->data->count; s++) {
        const fsi_mat border = fsi_normal_border(normal, s),
                      U = fsi_rows(normal->factor, s * own, own),
                      E = fsi_rows(normal->eliminated, s * own, own);
        fsi_mat_copy(fsi_cols(border, n, own), U);
        for (long i = 0; i < own; i++)
            FSI_AT(U, i, i) += damping * normal->weight[n + s * own + i];
        if (!fsi_cholesky(U))
            return false;
        fsi_mat_copy(fsi_cols(border, 0, n), fsi_cols(E, 0, n));
        fsi_mat_copy(fsi_cols(border, n + own, 1), fsi_cols(E, n, 1));
        fsi_triangular_solve(fsi_t(U), E);
    }
    fsi_mat_zero(normal->reduced);
    fsi_gram(normal->eliminated, normal->reduced);
    fsi_mat_add(1, normal->shared, -1, fsi_rows(normal->reduced, 0, n));
    for (long i = 0; i < n; i++)
        FSI_AT(normal->reduced, i, i) += damping * normal->weight[i];
    return true;
}

/* Solve for the unknowns that are not fixed; the fixed keep the values that `step` has. */
static bool solve_free(const fsi_normal_equations *normal, double *step)
{
    const long n = normal->n;
    double *rhs = normal->work->rows.a;
    for (long i = 0; i < n; i++) {
        rhs[i] = normal->fixed[i] ? step[i] : -FSI_AT(normal->reduced, i, n);
        for (long j = 0; j < n; j++) {
            const double entry = FSI_AT(normal->reduced, fsi_min(i, j), fsi_max(i, j));
            if (!normal->fixed[i] && normal->fixed[j])
                rhs[i] -= entry * step[j];
            FSI_AT(normal->system, i, j) = normal->fixed[i] || normal->fixed[j] ? i == j : entry;
        }
    }
    if (!fsi_cholesky(normal->system))
        return false;
    fsi_triangular_solve(fsi_t(normal->system), fsi_view(rhs, n, 1));
    fsi_triangular_solve(normal->system, fsi_view(rhs, n, 1));
    fsi_copy(n, rhs, step);
    return true;
}

/* An unknown that would cross its bound is put on it, and the others are solved for again. */
bool fsi_normal_solve(fsi_normal_equations *normal, double damping, const double *low,
                      const double *high, double *step)
{
    const long n = normal->n, own = normal->own;
    if (!eliminate_starts(normal, damping))
        return false;
    memset(normal->fixed, 0, (size_t)n * sizeof *normal->fixed);
    for (bool crossed = true; crossed;) {
        if (!solve_free(normal, step))
            return false;
        crossed = false;
        for (long i = 0; i < n; i++)
            if (!normal->fixed[i] && (step[i] < low[i] || step[i] > high[i])) {
                step[i] = step[i] < low[i] ? low[i] : high[i];
                crossed = normal->fixed[i] = true;
            }
    }
    for (long s = 0; own > 0 && s < normal->data->count; s++) {
        const fsi_mat E = fsi_rows(normal->eliminated, s * own, own),
                      change = fsi_view(step + n + s * own, own, 1);
        fsi_mat_add(-1, fsi_cols(E, n, 1), 0, change);
        fsi_gemv(-1, fsi_cols(E, 0, n), step, 1, change.a);
        fsi_triangular_solve(fsi_rows(normal->factor, s * own, own), change);
    }
    return true;
}
