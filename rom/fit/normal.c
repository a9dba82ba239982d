#include "rom/fit/normal.h"

#include "shared/parallel.h"

enum { BATCH = 256 }; /* rows of the Jacobian that are held at a time */

static fsi_status new_work(fsi_ctx *ctx, const fsi_fit_plan *plan, const fsi_model *model,
                           fsi_series_work *w)
{
    const long columns = plan->parameters.count + plan->own, l = model->l;
    const fsi_shape shapes[] = {{&w->Y, model->p + l, columns},
                                {&w->dx, l, columns},
                                {&w->recent.ring, 4, l * columns},
                                {&w->rows, BATCH, columns + 1},
                                {&w->gram, columns + 1, columns + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, w->x, l);
    FSI_TRY(fsi_runner_new(ctx, model, &w->runner));
    return fsi_tangent_new(ctx, model, &plan->parameters, columns, &w->tangent);
}

fsi_status fsi_normal_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                          const fsi_model *model, fsi_normal_equations *out)
{
    const long n = plan->parameters.count, own = plan->own, starts = data->count * own;
    fsi_normal_equations e = {.data = data,
                              .plan = plan,
                              .n = n,
                              .own = own,
                              .workers = (int)fsi_max(1, fsi_min(ctx->threads, data->count))};
    const fsi_shape shapes[] = {{&e.shared, n, n + 1},      {&e.border, starts, n + own + 1},
                                {&e.reduced, n + 1, n + 1}, {&e.system, n, n},
                                {&e.factor, starts, own},   {&e.eliminated, starts, n + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, e.weight, n + starts);
    FSI_NEW(ctx, e.fixed, n);
    FSI_NEW(ctx, e.work, e.workers);
    for (int k = 0; k < e.workers; k++)
        FSI_TRY(new_work(ctx, plan, model, &e.work[k]));
    *out = e;
    return FSI_OK;
}

/* Step to a sample, as fsi_runner_at does, but by whole steps only and with the tangent. */
static bool advance(fsi_series_work *w, const fsi_between *between, bool with_tangent)
{
    fsi_runner *runner = &w->runner;
    const fsi_model *model = runner->stepper.model;
    while (runner->recent.steps < between->first + between->count - 1) {
        if (!fsi_step_whole(&runner->stepper) ||
            (with_tangent && !fsi_tangent_step(w->tangent, &runner->stepper, w->Y)))
            return false;
        const long step = ++runner->recent.steps;
        fsi_copy(model->l, runner->stepper.x, fsi_recent_row(&runner->recent, step));
        if (with_tangent)
            fsi_copy(w->recent.ring.cols, fsi_row(w->Y, model->p),
                     fsi_recent_row(&w->recent, step));
    }
    fsi_recent_at(&runner->recent, between, w->x);
    if (with_tangent)
        fsi_recent_at(&w->recent, between, w->dx.a);
    return true;
}

static void start_tangent(const fsi_normal_equations *e, const fsi_series_work *w)
{
    fsi_mat_zero(w->Y);
    fsi_mat_shift(fsi_part(w->Y, 0, e->n, e->own, e->own), 1);
    fsi_copy(w->recent.ring.cols, fsi_row(w->Y, w->Y.rows - w->dx.rows),
             fsi_recent_row(&w->recent, 0));
    fsi_mat_zero(w->gram);
}

static double run_series(const fsi_normal_equations *e, fsi_series_work *w,
                         const fsi_samples *series, const double *start, double horizon,
                         bool with_tangent)
{
    const long columns = e->n + e->own;
    double loss = 0;
    long held = 0;
    fsi_runner_start(&w->runner, start);
    if (with_tangent)
        start_tangent(e, w);
    for (long k = 0; k < series->x.rows && series->at[k] <= horizon; k++) {
        const fsi_between between = fsi_between_steps(series->at[k]);
        if (!advance(w, &between, with_tangent))
            return INFINITY;
        for (long j = 0; j < series->x.cols; j++) {
            const double weight = (series->weight ? series->weight[k] : 1) / e->data->scale[j];
            const double residual = weight * (w->x[j] - fsi_row(series->x, k)[j]);
            if (isnan(fsi_row(series->x, k)[j]))
                continue;
            loss += residual * residual;
            if (!with_tangent)
                continue;
            double *row = fsi_row(w->rows, held++);
            fsi_copy(columns, fsi_row(w->dx, j), row);
            fsi_scale(columns, weight, row);
            row[columns] = residual;
            if (held == BATCH) {
                fsi_gram(w->rows, w->gram);
                held = 0;
            }
        }
    }
    fsi_gram(fsi_rows(w->rows, 0, held), w->gram);
    return isfinite(loss) ? loss : INFINITY;
}

typedef struct {
    const fsi_normal_equations *e;
    fsi_mat starts;
    double horizon;
    bool with_tangent;
    long first; /* series of this round */
} round_of_series;

static void run_share(void *data, fsi_share share)
{
    const round_of_series *r = data;
    const long s = r->first + share.worker;
    fsi_series_work *w = &r->e->work[share.worker];
    if (s < r->e->data->count)
        w->loss = run_series(r->e, w, &r->e->data->series[s], fsi_row(r->starts, s), r->horizon,
                             r->with_tangent);
}

static void add_series(const fsi_normal_equations *e, long series, fsi_mat gram)
{
    const long n = e->n, last = n + e->own;
    for (long i = 0; i < last; i++)
        for (long j = 0; j < i; j++)
            FSI_AT(gram, i, j) = FSI_AT(gram, j, i);
    fsi_mat_add(1, fsi_part(gram, 0, 0, n, n), 1, fsi_cols(e->shared, 0, n));
    fsi_mat_add(1, fsi_part(gram, 0, last, n, 1), 1, fsi_cols(e->shared, n, 1));
    fsi_mat_copy(fsi_rows(gram, n, e->own), fsi_normal_border(e, series));
}

/* The series are summed in their order, so the number of threads does not change the result. */
static double run_all(round_of_series r)
{
    const fsi_normal_equations *e = r.e;
    double loss = 0;
    for (; r.first < e->data->count && isfinite(loss); r.first += e->workers) {
        fsi_parallel(e->workers, e->workers, run_share, &r);
        for (long k = 0; k < fsi_min(e->workers, e->data->count - r.first); k++) {
            loss += e->work[k].loss;
            if (r.with_tangent)
                add_series(e, r.first + k, e->work[k].gram);
        }
    }
    return loss;
}

double fsi_normal_loss(fsi_normal_equations *e, fsi_mat starts, double horizon)
{
    return run_all((round_of_series){e, starts, horizon, false, 0});
}

double fsi_normal_assemble(fsi_normal_equations *e, fsi_mat starts, double horizon)
{
    fsi_mat_zero(e->shared);
    const double loss = run_all((round_of_series){e, starts, horizon, true, 0});
    return isfinite(fsi_mat_norm(e->shared)) ? loss : INFINITY;
}

/* The Schur complement of the series' own blocks, in the upper triangle of e->reduced. */
static bool eliminate_starts(const fsi_normal_equations *e, double damping)
{
    const long n = e->n, own = e->own;
    for (long s = 0; own > 0 && s < e->data->count; s++) {
        const fsi_mat border = fsi_normal_border(e, s), U = fsi_rows(e->factor, s * own, own),
                      E = fsi_rows(e->eliminated, s * own, own);
        fsi_mat_copy(fsi_cols(border, n, own), U);
        for (long i = 0; i < own; i++)
            FSI_AT(U, i, i) += damping * e->weight[n + s * own + i];
        if (!fsi_cholesky(U))
            return false;
        fsi_mat_copy(fsi_cols(border, 0, n), fsi_cols(E, 0, n));
        fsi_mat_copy(fsi_cols(border, n + own, 1), fsi_cols(E, n, 1));
        fsi_triangular_solve(fsi_t(U), E);
    }
    fsi_mat_zero(e->reduced);
    fsi_gram(e->eliminated, e->reduced);
    fsi_mat_add(1, e->shared, -1, fsi_rows(e->reduced, 0, n));
    for (long i = 0; i < n; i++)
        FSI_AT(e->reduced, i, i) += damping * e->weight[i];
    return true;
}

/* Solve for the unknowns that are not fixed; the fixed keep the values that `step` has. */
static bool solve_free(const fsi_normal_equations *e, double *step)
{
    const long n = e->n;
    double *rhs = e->work->rows.a;
    for (long i = 0; i < n; i++) {
        rhs[i] = e->fixed[i] ? step[i] : -FSI_AT(e->reduced, i, n);
        for (long j = 0; j < n; j++) {
            const double entry = FSI_AT(e->reduced, fsi_min(i, j), fsi_max(i, j));
            if (!e->fixed[i] && e->fixed[j])
                rhs[i] -= entry * step[j];
            FSI_AT(e->system, i, j) = e->fixed[i] || e->fixed[j] ? i == j : entry;
        }
    }
    if (!fsi_cholesky(e->system))
        return false;
    fsi_triangular_solve(fsi_t(e->system), fsi_view(rhs, n, 1));
    fsi_triangular_solve(e->system, fsi_view(rhs, n, 1));
    fsi_copy(n, rhs, step);
    return true;
}

/* An unknown that would cross its bound is put on it, and the others are solved for again. */
bool fsi_normal_solve(fsi_normal_equations *e, double damping, const double *low,
                      const double *high, double *step)
{
    const long n = e->n, own = e->own;
    if (!eliminate_starts(e, damping))
        return false;
    memset(e->fixed, 0, (size_t)n * sizeof *e->fixed);
    for (bool crossed = true; crossed;) {
        if (!solve_free(e, step))
            return false;
        crossed = false;
        for (long i = 0; i < n; i++)
            if (!e->fixed[i] && (step[i] < low[i] || step[i] > high[i])) {
                step[i] = step[i] < low[i] ? low[i] : high[i];
                crossed = e->fixed[i] = true;
            }
    }
    for (long s = 0; own > 0 && s < e->data->count; s++) {
        const fsi_mat E = fsi_rows(e->eliminated, s * own, own),
                      change = fsi_view(step + n + s * own, own, 1);
        fsi_mat_add(-1, fsi_cols(E, n, 1), 0, change);
        fsi_gemv(-1, fsi_cols(E, 0, n), step, 1, change.a);
        fsi_triangular_solve(fsi_rows(e->factor, s * own, own), change);
    }
    return true;
}
