/* Warm-up minimises |c|² + Σ |(x − data)/noise|² over states mean + c · root. The prior
 * keeps variables that a few samples cannot reveal at the values that training saw. There are few
 * unknowns, so differences give the Jacobian, for every kind of model alike. */
#include "rom/forecast/warmup.h"

#include "rom/fit/levenberg_marquardt.h"
#include "rom/forecaster/runner.h"
#include "shared/numerics/decompose.h"

/* A long stretch at once could lock on to the wrong cycle, so it grows from a short one. */
enum { FIRST_STRETCH = 16, STRETCH_GROWTH = 3, MAX_ITERATIONS = 30 };
static const double difference_step = 1e-6, cutoff = 1e-13, tolerance = 1e-8;

/* Where the search starts, if several states may each fit locally. */
typedef enum { FROM_MEAN, FROM_FIRST_SAMPLE, FROM_PHASES } guess;
enum { PHASES_TRIED = 12 };

typedef struct {
    const fsi_dynamics *model;
    const fsi_samples *series;
    fsi_runner runner;
    fsi_minimiser minimiser; /* its offset is c, whose ridge is 1 */
    long samples;            /* in the present stretch */
    double *state, *trial;   /* the latter is a c */
    fsi_mat Jt;              /* a row for each entry of c, and the residuals in one more */
} warm_up;

static void set_state(const warm_up *fit, const double *c)
{
    const fsi_dynamics *model = fit->model;
    model->method->start(model, fit->series->x.a, &fit->series->given, fit->state);
    fsi_copy(model->prior.root.cols, model->prior.mean, fit->state);
    fsi_gemv(1, fsi_t(model->prior.root), c, 1, fit->state);
}

/* Returns the sum of their squares. */
static double find_residuals(warm_up *fit, const double *c, double *r)
{
    const fsi_dynamics *model = fit->model;
    set_state(fit, c);
    fsi_runner_start(&fit->runner, fit->state, &fit->series->given);
    for (long k = 0; k < fit->samples; k++) {
        double *x = r + k * model->l;
        if (!fsi_runner_at(&fit->runner, fit->series->at[k], x))
            return INFINITY;
        for (long j = 0; j < model->l; j++) {
            const double measured = FSI_AT(fit->series->x, k, j);
            x[j] = isnan(measured) ? 0 : (x[j] - measured) / model->noise[j];
        }
    }
    return fsi_dot(fit->samples * model->l, r, r);
}

static double loss_at(warm_up *fit, const double *c)
{
    return find_residuals(fit, c, fsi_row(fit->Jt, fit->minimiser.count));
}

static double linearise(void *data, fsi_minimiser *minimiser)
{
    warm_up *fit = data;
    const long n = minimiser->count;
    const fsi_mat Jt = fsi_cols(fit->Jt, 0, fit->samples * fit->model->l);
    const double loss = loss_at(fit, minimiser->offset);
    for (long k = 0; k < n; k++) {
        fsi_copy(n, minimiser->offset, fit->trial);
        fit->trial[k] += difference_step;
        if (!isfinite(find_residuals(fit, fit->trial, fsi_row(Jt, k))))
            return INFINITY;
        fsi_axpy(Jt.cols, -1, fsi_row(Jt, n), fsi_row(Jt, k));
        fsi_scale(Jt.cols, 1 / difference_step, fsi_row(Jt, k));
        minimiser->ridge[k] = 1;
    }
    fsi_gemm(1, fsi_rows(Jt, 0, n), fsi_t(Jt), 0, minimiser->normal.shared);
    return loss;
}

static double try_step(void *data, const double *step)
{
    warm_up *fit = data;
    fsi_copy(fit->minimiser.count, fit->minimiser.offset, fit->trial);
    fsi_axpy(fit->minimiser.count, 1, step, fit->trial);
    return loss_at(fit, fit->trial);
}

/* The problem is often linear, so each stretch starts with next to no damping. */
static const fsi_least_squares_problem problem = {
    linearise,        try_step,        .min_damping = 1e-16, .fast_fall = 100, .slow_fall = 10,
    .slow_rise = 1e4, .fast_rise = 10, .max_attempts = 16,   .max_stalls = 1,
};

/* Of the states a standard deviation from the mean, round the circle of the first two variables,
 * the one that fits best. */
static void guess_phase(warm_up *fit, double *c)
{
    double least = INFINITY, best = 0;
    for (int k = 0; k <= PHASES_TRIED; k++) {
        const double phase = k < PHASES_TRIED ? 2 * FSI_PI * k / PHASES_TRIED : best;
        fsi_copy(2, (double[]){sqrt(2) * cos(phase), sqrt(2) * sin(phase)}, c);
        const double loss = loss_at(fit, c);
        best = loss < least ? phase : best;
        least = fmin(least, loss);
    }
}

static fsi_status guess_from_first_sample(fsi_ctx *ctx, warm_up *fit, double *c)
{
    const fsi_prior *prior = &fit->model->prior;
    fsi_mat solution;
    FSI_TRY(fsi_state_from_sample(ctx, fit->model, fit->series, fit->state));
    fsi_axpy(prior->root.cols, -1, prior->mean, fit->state);
    FSI_TRY(fsi_least_squares(ctx, fsi_t(prior->root), fsi_view(fit->state, prior->root.cols, 1),
                              cutoff, &solution));
    fsi_copy(prior->root.rows, solution.a, c);
    return FSI_OK;
}

/* Leaves the nearest minimum in the minimiser's offset. */
static fsi_status descend_from(fsi_ctx *ctx, warm_up *fit, long warmup, guess first)
{
    double *c = fit->minimiser.offset;
    fit->samples = fsi_min(warmup, FIRST_STRETCH);
    fsi_zero(fit->minimiser.count, c);
    if (first == FROM_FIRST_SAMPLE)
        FSI_TRY(guess_from_first_sample(ctx, fit, c));
    if (first == FROM_PHASES)
        guess_phase(fit, c);
    for (;; fit->samples = fsi_min(warmup, STRETCH_GROWTH * fit->samples)) {
        fit->minimiser.damping = problem.min_damping;
        fsi_minimise(ctx, &fit->minimiser, MAX_ITERATIONS, tolerance);
        if (fit->samples == warmup)
            return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
    }
}

fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_dynamics *model, const fsi_samples *series,
                             long warmup, double *state)
{
    const long n = model->prior.root.rows;
    if (warmup == 0 || n == 0)
        return fsi_state_from_sample(ctx, model, series, state);
    fsi_block *mark = fsi_mark(ctx);
    warm_up fit = {.model = model, .series = series, .state = state};
    double least = INFINITY, *best;
    FSI_TRY(
        fsi_check_memory(ctx, 8 * (double)(warmup * model->l) * (double)(n + 1), "the warm-up"));
    FSI_NEW_MAT(ctx, fit.Jt, n + 1, warmup * model->l);
    FSI_NEW(ctx, fit.trial, n);
    FSI_NEW(ctx, best, n);
    FSI_TRY(fsi_runner_new(ctx, model, &fit.runner));
    FSI_TRY(fsi_minimiser_new(ctx, &problem, &fit, n, 0, 0, &fit.minimiser));
    const guess last = !model->has_local_minima ? FROM_MEAN
                       : n < 2                  ? FROM_FIRST_SAMPLE
                                                : FROM_PHASES;
    for (guess first = FROM_MEAN; first <= last; first++) {
        const double *c = fit.minimiser.offset;
        FSI_TRY(descend_from(ctx, &fit, warmup, first));
        const double objective = loss_at(&fit, c) + fsi_dot(n, c, c);
        if (first == FROM_MEAN || objective < least)
            fsi_copy(n, c, best);
        least = fmin(least, objective);
    }
    set_state(&fit, best);
    fsi_release(ctx, mark);
    return FSI_OK;
}
