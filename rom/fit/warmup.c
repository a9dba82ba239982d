/* The start of a forecast; declared in forecast.h.
 *
 * Warm-up minimises |c|² + Σ |(x − data)/noise|² over states prior_mean + c · prior. The prior
 * keeps variables that a few samples cannot reveal at the values that training saw. There are few
 * unknowns, so differences give the Jacobian, for every kind of model alike. */
#include "rom/forecast.h"
#include "shared/numerics/decompose.h"

typedef struct {
    const fsi_model *model;
    const fsi_samples *series;
    fsi_runner runner;
    double *state;
    long samples, rows;
} problem;

static void set_state(const problem *w, const double *c)
{
    const fsi_model *model = w->model;
    fsi_copy(model->l, fsi_row(w->series->x, 0), w->state + model->p);
    fsi_copy(model->prior.cols, model->prior_mean, w->state);
    fsi_gemv(1, fsi_t(model->prior), c, 1, w->state);
    if (model->step == FSI_DMD) {
        fsi_copy(model->l, model->rest, w->state + model->p);
        fsi_gemv(1, fsi_t(model->R), w->state, 1, w->state + model->p);
    }
}

/* Returns the sum of their squares. */
static double residuals(problem *w, const double *c, double *r)
{
    const fsi_model *model = w->model;
    set_state(w, c);
    fsi_runner_start(&w->runner, w->state);
    for (long k = 0; k < w->samples; k++) {
        double *x = r + k * model->l;
        if (!fsi_runner_at(&w->runner, w->series->at[k], x))
            return INFINITY;
        for (long j = 0; j < model->l; j++) {
            const double measured = FSI_AT(w->series->x, k, j);
            x[j] = isnan(measured) ? 0 : (x[j] - measured) / model->noise[j];
        }
    }
    fsi_copy(model->prior.rows, c, r + w->samples * model->l);
    return fsi_dot(w->rows, r, r);
}

/* One Gauss-Newton step, halved until it helps. *gain is the share by which the misfit fell. */
static fsi_status improve(fsi_ctx *ctx, problem *w, double *c, double *gain)
{
    const long n = w->model->prior.rows;
    const double nudge = 1e-6;
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat J, step;
    double *r, *trial;
    FSI_NEW_MAT(ctx, J, n, w->rows);
    FSI_NEW(ctx, r, w->rows);
    FSI_NEW(ctx, trial, n);
    const double misfit = residuals(w, c, r);
    bool finite = isfinite(misfit);
    for (long k = 0; finite && k < n; k++) {
        fsi_copy(n, c, trial);
        trial[k] += nudge;
        finite = isfinite(residuals(w, trial, fsi_row(J, k)));
        fsi_axpy(w->rows, -1, r, fsi_row(J, k));
    }
    *gain = 0;
    if (finite)
        FSI_TRY(fsi_least_squares(ctx, fsi_t(J), fsi_view(r, w->rows, 1), 1e-13, &step));
    for (int halvings = 0; finite && halvings < 20 && *gain <= 0; halvings++) {
        fsi_copy(n, c, trial);
        fsi_axpy(n, -ldexp(nudge, -halvings), step.a, trial);
        *gain = 1 - residuals(w, trial, r) / misfit;
    }
    if (*gain > 0)
        fsi_copy(n, trial, c);
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_model *model, const fsi_samples *series,
                             long warmup, double *state)
{
    double *x = state + model->p, *c;
    fsi_copy(model->p, model->z_initial, state);
    fsi_copy(model->l, fsi_row(series->x, 0), x);
    if (model->step == FSI_DMD) {
        fsi_gemv(1, model->gain, x, 1, state);
        fsi_gemv(-1, model->gain, model->x_initial, 1, state);
    }
    if (warmup == 0 || model->prior.rows == 0)
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    problem w = {.model = model, .series = series, .state = state};
    FSI_TRY(fsi_check_memory(ctx, 32 * (double)(warmup * model->l) * (double)model->prior.rows,
                             "the warm-up"));
    FSI_TRY(fsi_runner_new(ctx, model, &w.runner));
    FSI_NEW(ctx, c, model->prior.rows);
    while (w.samples < warmup) { /* a long stretch at once could lock on to the wrong cycle */
        w.samples = fsi_min(warmup, fsi_max(16, 3 * w.samples));
        w.rows = w.samples * model->l + model->prior.rows;
        double gain = 1;
        for (int iteration = 0; iteration < 30 && gain > 1e-8; iteration++)
            FSI_TRY(improve(ctx, &w, c, &gain));
    }
    set_state(&w, c);
    fsi_release(ctx, mark);
    return FSI_OK;
}
