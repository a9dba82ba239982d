/* Warm-up minimises |c|² + Σ |(x − data)/noise|² over states mean + c · root. The prior
 * keeps variables that a few samples cannot reveal at the values that training saw. There are few
 * unknowns, so differences give the Jacobian, for every kind of model alike. */
#include "rom/forecast/warmup.h"

#include "rom/forecaster/runner.h"
#include "shared/numerics/decompose.h"

#include <float.h>

/* A long stretch at once could lock on to the wrong cycle, so it grows from a short one. */
enum { FIRST_STRETCH = 16, STRETCH_GROWTH = 3, MOST_ITERATIONS = 30, MOST_HALVINGS = 20 };
static const double nudge = 1e-6, cutoff = 1e-13, least_gain = 1e-8;
/* Two samples are the same within these shares of a column's spread and of its mean, so that a file
 * saved with fewer digits still starts where training did. */
static const double same_sample = 1e-4, printed_digits = 1e-6;

/* Where the search starts, if several states may each fit locally. */
typedef enum { FROM_MEAN, FROM_OWN, FROM_PHASES, GUESSES } guess;
enum { PHASES_TRIED = 12 };

typedef struct {
    const fsi_forecaster *model;
    const fsi_samples *series;
    fsi_runner runner;
    double *state;
    long samples, rows;
} problem;

static void set_state(const problem *fit, const double *c)
{
    const fsi_forecaster *model = fit->model;
    model->method->start(model, fit->series->x.a, &fit->series->given, fit->state);
    fsi_copy(model->prior.root.cols, model->prior.mean, fit->state);
    fsi_gemv(1, fsi_t(model->prior.root), c, 1, fit->state);
}

/* Returns the sum of their squares. */
static double residuals(problem *fit, const double *c, double *r)
{
    const fsi_forecaster *model = fit->model;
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
    fsi_copy(model->prior.root.rows, c, r + fit->samples * model->l);
    return fsi_dot(fit->rows, r, r);
}

/* One Gauss-Newton step, halved until it helps. *gain is the share by which the misfit fell. */
static fsi_status improve(fsi_ctx *ctx, problem *fit, double *c, double *gain)
{
    const long n = fit->model->prior.root.rows;
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat J, step;
    double *r, *trial;
    FSI_NEW_MAT(ctx, J, n, fit->rows);
    FSI_NEW(ctx, r, fit->rows);
    FSI_NEW(ctx, trial, n);
    const double misfit = residuals(fit, c, r);
    bool finite = isfinite(misfit);
    for (long k = 0; finite && k < n; k++) {
        fsi_copy(n, c, trial);
        trial[k] += nudge;
        finite = isfinite(residuals(fit, trial, fsi_row(J, k)));
        fsi_axpy(fit->rows, -1, r, fsi_row(J, k));
    }
    *gain = 0;
    if (finite)
        FSI_TRY(fsi_least_squares(ctx, fsi_t(J), fsi_view(r, fit->rows, 1), cutoff, &step));
    for (int halvings = 0; finite && halvings < MOST_HALVINGS && *gain <= 0; halvings++) {
        fsi_copy(n, c, trial);
        fsi_axpy(n, -ldexp(nudge, -halvings), step.a, trial);
        *gain = 1 - residuals(fit, trial, r) / misfit;
    }
    if (*gain > 0)
        fsi_copy(n, trial, c);
    fsi_release(ctx, mark);
    return FSI_OK;
}

long fsi_known_start(const fsi_forecaster *model, const double *sample)
{
    const fsi_known_starts *known = &model->known;
    double least = 1;
    long nearest = -1;
    for (long s = 0; s < known->samples.rows; s++) {
        double apart = 0;
        for (long j = 0; j < model->l && apart < least; j++)
            apart =
                fmax(apart, fabs(sample[j] - FSI_AT(known->samples, s, j)) / known->tolerance[j]);
        nearest = apart < least ? s : nearest;
        least = fmin(least, apart);
    }
    return nearest;
}

fsi_status fsi_remember_starts(fsi_ctx *ctx, const fsi_dataset *data, const fsi_mat *states,
                               fsi_forecaster *model)
{
    fsi_known_starts *known = &model->known;
    double *mean;
    FSI_NEW_MAT(ctx, known->samples, data->count, data->l);
    FSI_NEW_MAT(ctx, known->states, data->count, model->n_state);
    FSI_NEW(ctx, known->tolerance, data->l);
    FSI_NEW(ctx, mean, data->l);
    fsi_column_moments(data, mean, known->tolerance);
    for (long j = 0; j < data->l; j++)
        known->tolerance[j] =
            same_sample * known->tolerance[j] + printed_digits * fabs(mean[j]) + DBL_MIN;
    for (long s = 0; s < data->count; s++) {
        fsi_copy(data->l, data->series[s].x.a, fsi_row(known->samples, s));
        model->method->start(model, data->series[s].x.a, &data->series[s].given,
                             fsi_row(known->states, s));
    }
    if (states)
        fsi_mat_copy(*states, known->states);
    return FSI_OK;
}

/* What little the sample differs from a known one moves the state as it would any other. */
static fsi_status own_state(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_samples *series,
                            double *state)
{
    const double *sample = series->x.a;
    const long known = fsi_known_start(model, sample);
    if (known >= 0 && memcmp(sample, fsi_row(model->known.samples, known),
                             (size_t)model->l * sizeof *sample) == 0) {
        fsi_copy(model->n_state, fsi_row(model->known.states, known), state);
        return FSI_OK;
    }
    model->method->start(model, sample, &series->given, state);
    if (known < 0)
        return FSI_OK;
    fsi_block *mark = fsi_mark(ctx);
    double *blind;
    FSI_NEW(ctx, blind, model->n_state);
    model->method->start(model, fsi_row(model->known.samples, known), &series->given, blind);
    fsi_axpy(model->n_state, -1, blind, state);
    fsi_axpy(model->n_state, 1, fsi_row(model->known.states, known), state);
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* Of the states a standard deviation from the mean, round the circle of the first two variables,
 * the one that fits best. */
static fsi_status guess_phase(fsi_ctx *ctx, problem *fit, double *c)
{
    double *r, least = INFINITY, best = 0;
    FSI_NEW(ctx, r, fit->rows);
    for (int k = 0; k <= PHASES_TRIED; k++) {
        const double phase = k < PHASES_TRIED ? 2 * FSI_PI * k / PHASES_TRIED : best;
        fsi_copy(2, (double[]){sqrt(2) * cos(phase), sqrt(2) * sin(phase)}, c);
        const double misfit = residuals(fit, c, r);
        best = misfit < least ? phase : best;
        least = fmin(least, misfit);
    }
    return FSI_OK;
}

/* The c of the model's own state for the first sample. */
static fsi_status guess_own(fsi_ctx *ctx, problem *fit, double *c)
{
    const fsi_prior *prior = &fit->model->prior;
    fsi_mat solution;
    FSI_TRY(own_state(ctx, fit->model, fit->series, fit->state));
    fsi_axpy(prior->root.cols, -1, prior->mean, fit->state);
    FSI_TRY(fsi_least_squares(ctx, fsi_t(prior->root), fsi_view(fit->state, prior->root.cols, 1),
                              cutoff, &solution));
    fsi_copy(prior->root.rows, solution.a, c);
    return FSI_OK;
}

static fsi_status settle(fsi_ctx *ctx, problem *fit, long warmup, guess first, double *c,
                         double *misfit)
{
    const long n = fit->model->prior.root.rows;
    double *r;
    for (fit->samples = 0; fit->samples < warmup;) {
        const bool is_first = fit->samples == 0;
        fit->samples = fsi_min(warmup, fsi_max(FIRST_STRETCH, STRETCH_GROWTH * fit->samples));
        fit->rows = fit->samples * fit->model->l + n;
        if (is_first && first != FROM_MEAN)
            FSI_TRY(first == FROM_OWN ? guess_own(ctx, fit, c) : guess_phase(ctx, fit, c));
        double gain = 1;
        for (int iteration = 0; iteration < MOST_ITERATIONS && gain > least_gain; iteration++)
            FSI_TRY(improve(ctx, fit, c, &gain));
    }
    FSI_NEW(ctx, r, fit->rows);
    *misfit = residuals(fit, c, r);
    return FSI_OK;
}

fsi_status fsi_initial_state(fsi_ctx *ctx, const fsi_forecaster *model, const fsi_samples *series,
                             long warmup, double *state)
{
    double *c;
    if (warmup == 0 || model->prior.root.rows == 0)
        return own_state(ctx, model, series, state);
    fsi_block *mark = fsi_mark(ctx);
    problem fit = {.model = model, .series = series, .state = state};
    FSI_TRY(fsi_check_memory(ctx, 32 * (double)(warmup * model->l) * (double)model->prior.root.rows,
                             "the warm-up"));
    FSI_TRY(fsi_runner_new(ctx, model, &fit.runner));
    const guess guesses = !model->has_many_fits        ? 1
                          : model->prior.root.rows < 2 ? FROM_PHASES
                                                       : GUESSES;
    double least = INFINITY, *best = NULL;
    for (guess first = FROM_MEAN; first < guesses; first++) {
        double misfit;
        FSI_NEW(ctx, c, model->prior.root.rows);
        FSI_TRY(settle(ctx, &fit, warmup, first, c, &misfit));
        best = !best || misfit < least ? c : best;
        least = fmin(least, misfit);
    }
    set_state(&fit, best);
    fsi_release(ctx, mark);
    return FSI_OK;
}
