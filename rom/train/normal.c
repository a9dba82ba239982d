#include "rom/train/normal.h"

enum { BATCH = 256 }; /* rows of the Jacobian that are held at a time */

fsi_status fsi_normal_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                          const fsi_model *model, fsi_normal_equations *out)
{
    const long n = plan->parameters.count, own = plan->own, columns = n + own, l = model->l;
    fsi_normal_equations e = {.data = data, .plan = plan, .n = n, .own = own};
    const fsi_shape shapes[] = {{&e.Y, model->p + l, columns},
                                {&e.dx, l, columns},
                                {&e.recent.ring, 4, l * columns},
                                {&e.rows, BATCH, columns + 1},
                                {&e.gram, columns + 1, columns + 1},
                                {&e.shared, n, n + 1},
                                {&e.border, data->count * own, columns + 1},
                                {&e.reduced, n + 1, n + 1},
                                {&e.system, n, n},
                                {&e.factor, data->count * own, own},
                                {&e.eliminated, data->count * own, n + 1}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    FSI_NEW(ctx, e.x, l);
    FSI_NEW(ctx, e.weight, n + data->count * own);
    FSI_NEW(ctx, e.fixed, n);
    FSI_TRY(fsi_runner_new(ctx, model, &e.runner));
    FSI_TRY(fsi_tangent_new(ctx, model, &plan->parameters, columns, &e.tangent));
    *out = e;
    return FSI_OK;
}

/* Step to a sample, as fsi_runner_at does, but by whole steps only and with the tangent. */
static bool advance(fsi_normal_equations *e, const fsi_between *between, bool with_tangent)
{
    fsi_runner *runner = &e->runner;
    const fsi_model *model = runner->stepper.model;
    while (runner->recent.steps < between->first + between->count - 1) {
        if (!fsi_step_whole(&runner->stepper) ||
            (with_tangent && !fsi_tangent_step(e->tangent, &runner->stepper, e->Y)))
            return false;
        const long step = ++runner->recent.steps;
        fsi_copy(model->l, runner->stepper.x, fsi_recent_row(&runner->recent, step));
        if (with_tangent)
            fsi_copy(e->recent.ring.cols, fsi_row(e->Y, model->p),
                     fsi_recent_row(&e->recent, step));
    }
    fsi_recent_at(&runner->recent, between, e->x);
    if (with_tangent)
        fsi_recent_at(&e->recent, between, e->dx.a);
    return true;
}

static void start_tangent(const fsi_normal_equations *e)
{
    fsi_mat_zero(e->Y);
    fsi_mat_shift(fsi_part(e->Y, 0, e->n, e->own, e->own), 1);
    fsi_copy(e->recent.ring.cols, fsi_row(e->Y, e->Y.rows - e->dx.rows),
             fsi_recent_row(&e->recent, 0));
    fsi_mat_zero(e->gram);
}

static double run_series(fsi_normal_equations *e, const fsi_samples *series, const double *start,
                         double horizon, bool with_tangent)
{
    const long columns = e->n + e->own;
    double loss = 0;
    long held = 0;
    fsi_runner_start(&e->runner, start);
    if (with_tangent)
        start_tangent(e);
    for (long k = 0; k < series->x.rows && series->at[k] <= horizon; k++) {
        const fsi_between between = fsi_between_steps(series->at[k]);
        if (!advance(e, &between, with_tangent))
            return INFINITY;
        for (long j = 0; j < series->x.cols; j++) {
            const double weight = (series->weight ? series->weight[k] : 1) / e->data->scale[j];
            const double residual = weight * (e->x[j] - fsi_row(series->x, k)[j]);
            if (isnan(fsi_row(series->x, k)[j]))
                continue;
            loss += residual * residual;
            if (!with_tangent)
                continue;
            double *row = fsi_row(e->rows, held++);
            fsi_copy(columns, fsi_row(e->dx, j), row);
            fsi_scale(columns, weight, row);
            row[columns] = residual;
            if (held == BATCH) {
                fsi_gram(e->rows, e->gram);
                held = 0;
            }
        }
    }
    fsi_gram(fsi_rows(e->rows, 0, held), e->gram);
    return isfinite(loss) ? loss : INFINITY;
}

double fsi_normal_loss(fsi_normal_equations *e, fsi_mat starts, double horizon)
{
    double loss = 0;
    for (long s = 0; s < e->data->count && isfinite(loss); s++)
        loss += run_series(e, &e->data->series[s], fsi_row(starts, s), horizon, false);
    return loss;
}

double fsi_normal_assemble(fsi_normal_equations *e, fsi_mat starts, double horizon)
{
    const long n = e->n, last = n + e->own;
    double loss = 0;
    fsi_mat_zero(e->shared);
    for (long s = 0; s < e->data->count && isfinite(loss); s++) {
        loss += run_series(e, &e->data->series[s], fsi_row(starts, s), horizon, true);
        for (long i = 0; i < last; i++)
            for (long j = 0; j < i; j++)
                FSI_AT(e->gram, i, j) = FSI_AT(e->gram, j, i);
        fsi_mat_add(1, fsi_part(e->gram, 0, 0, n, n), 1, fsi_cols(e->shared, 0, n));
        fsi_mat_add(1, fsi_part(e->gram, 0, last, n, 1), 1, fsi_cols(e->shared, n, 1));
        fsi_mat_copy(fsi_rows(e->gram, n, e->own), fsi_normal_border(e, s));
    }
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
    double *rhs = e->rows.a;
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
