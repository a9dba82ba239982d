#include "rom/dissipative/fitter/refine.h"

#include "rom/dissipative/fitter/residuals.h"
#include "rom/fit/levenberg_marquardt.h"

/* The horizon grows in stages. Each starts with a damping in this range, and the early ones only
 * lead the way, so their tolerance is loose. */
static const double min_first_damping = 1e-6, max_first_damping = 1e-3, early_tolerance = 2e-2;
enum { RECENT_ITERATIONS = 2 };    /* that show the rate of convergence */
static const double exact = 1e-26; /* loss, relative to that of not moving */
/* Of the run that measures the typical sizes of the unknowns. */
enum { MAX_SERIES_MEASURED = 8, MAX_STEPS_MEASURED = 1000 };
static const double tiny = 1e-150, min_rate = 1e-9;

typedef struct {
    const fsi_dataset *data;
    const fsi_fit_plan *plan;
    fsi_residuals residuals;
    fsi_dissipative_fit *now, accepted;
    double amplitude; /* of the motion, in the units of the residuals */
    /* Of the present stage. */
    double horizon, samples;
    long iterations_done;
    bool is_abandoned;
} fitter;

/* RMS values over a run of the model as it starts. */
typedef struct {
    double z, travel; /* of z, and of x from its start */
    double rate;      /* the change of x in a step, over that travel */
    double force;     /* at the end */
} motion;

static motion measure_motion(const fitter *fit)
{
    fsi_dissipative_run *stepper = &fit->residuals.work->stepper;
    const fsi_equation *eq = &stepper->eq;
    const long p = eq->model->p, l = eq->model->l;
    double count = 0, latent = 0, moved = 0, travelled = 0;
    for (long s = 0; s < fsi_min(fit->data->count, MAX_SERIES_MEASURED); s++) {
        const double *start = fsi_row(fit->now->starts, s);
        const long steps = (long)fmin(MAX_STEPS_MEASURED, fsi_last_step(&fit->data->series[s]));
        fsi_dissipative_start(stepper, start);
        for (long k = 0; k < steps && fsi_undivided_step(stepper); k++, count++) {
            latent += fsi_dot(p, eq->z, eq->z);
            moved += fsi_dot(l, eq->change, eq->change);
            for (long j = 0; j < l; j++)
                travelled += pow(eq->x[j] - start[p + j], 2);
        }
    }
    return (motion){.z = fmax(tiny, sqrt(latent / fmax(1, count))),
                    .travel = fmax(tiny, sqrt(travelled / fmax(1, count))),
                    .rate = fmax(min_rate, sqrt(moved / fmax(travelled, tiny * tiny))),
                    .force = fmax(tiny, sqrt(fsi_dot(l, eq->f, eq->f)))};
}

static double typical_size(const fsi_dissipative *model, fsi_unknown a, const motion *typical)
{
    switch (fsi_weight_specs[a.weight].unit) {
    case FSI_DECAY_RATE:
        return fmax(typical->rate, -model->D.a[a.i]);
    case FSI_FREQUENCY:
        return fmax(typical->rate, fabs(FSI_AT(fsi_weight_of(model, a.weight), a.i, a.j)));
    case FSI_SPEED_PER_LATENT:
        return typical->rate * typical->travel / typical->z;
    case FSI_SPEED_PER_FORCE:
        return typical->rate * typical->travel / typical->force;
    default:
        return 1;
    }
}

static void find_sizes(fitter *fit, const fsi_minimiser *minimiser)
{
    const fsi_dissipative *model = &fit->now->model;
    const long n = fit->plan->unknowns.count;
    const motion typical = measure_motion(fit);
    for (long k = 0; k < n; k++)
        minimiser->size[k] = typical_size(model, fit->plan->unknowns.list[k], &typical);
    for (long k = n; k < minimiser->count; k++)
        minimiser->size[k] = (k - n) % fit->plan->own < model->p ? typical.z : typical.travel;
    fit->amplitude = typical.travel / fit->data->scale[0];
}

static double count_samples(const fsi_dataset *data, double horizon)
{
    double count = 0;
    for (long s = 0; s < data->count; s++)
        for (long k = 0; k < data->series[s].x.rows && data->series[s].at[k] <= horizon; k++)
            count++;
    return count;
}

/* Whether the loss stays above the plan's bound, even if every iteration left gains as much as the
 * best of the last few. A longer horizon only adds to the loss of this one. */
static bool cannot_reach_bound(const fitter *fit, double loss, long done, long left)
{
    const fsi_mat losses = fit->now->losses;
    const double bound = fit->plan->abandon_above * (double)fsi_dataset_size(fit->data);
    if (!(bound > 0))
        return false;
    if (left == 0)
        return loss > bound;
    if (done <= RECENT_ITERATIONS) /* too soon to know its rate */
        return false;
    double ratio = 1;
    for (long k = losses.cols - RECENT_ITERATIONS; k < losses.cols; k++)
        ratio = fmin(ratio, losses.a[k] / losses.a[k - 1]);
    return loss * pow(ratio, (double)left) > bound;
}

/* A start that strays by its own size costs as much as one sample's misfit, which settles what the
 * data leave open. */
static double linearise(void *data, fsi_minimiser *minimiser)
{
    const fitter *fit = data;
    const fsi_normal_equations *normal = &minimiser->normal;
    const double loss = fsi_sum_residuals(&fit->residuals, fit->now->starts, fit->horizon, normal),
                 samples = fit->samples, amplitude = fit->amplitude;
    for (long k = 0; k < minimiser->count; k++)
        minimiser->ridge[k] =
            (k < normal->n ? fit->plan->ridge * samples * amplitude * amplitude : loss / samples) /
            (minimiser->size[k] * minimiser->size[k]);
    for (long k = 0; k < normal->n; k++)
        fsi_unknown_bounds(&fit->plan->unknowns, k, &fit->now->model, &normal->low[k],
                           &normal->high[k]);
    return loss <= exact * samples * amplitude * amplitude ? NAN : loss;
}

static double try_step(void *data, const double *step)
{
    const fitter *fit = data;
    const long n = fit->plan->unknowns.count, own = fit->plan->own;
    for (long k = 0; k < n; k++)
        fsi_move_unknown(&fit->plan->unknowns, k, step[k], &fit->now->model);
    fsi_mat_add(1, fsi_view(step + n, fit->data->count, own), 1,
                fsi_cols(fit->now->starts, 0, own));
    return fsi_sum_residuals(&fit->residuals, fit->now->starts, fit->horizon, NULL);
}

static void assign(const fsi_dissipative_fit *from, const fsi_dissipative_fit *to)
{
    fsi_dissipative_assign(&from->model, &to->model);
    fsi_mat_copy(from->starts, to->starts);
}

static bool accept(void *data, double loss, long iterations_left)
{
    fitter *fit = data;
    fsi_mat *losses = &fit->now->losses;
    assign(fit->now, &fit->accepted);
    losses->a[losses->cols++] = loss / fit->samples;
    fit->is_abandoned = cannot_reach_bound(fit, loss, ++fit->iterations_done, iterations_left);
    return !fit->is_abandoned;
}

static void reject(void *data)
{
    const fitter *fit = data;
    assign(&fit->accepted, fit->now);
}

/* The damping rises slowly at first, since a step that just fails is common. */
static const fsi_least_squares_problem problem = {
    linearise,
    try_step,
    accept,
    reject,
    .bound_rule = FSI_ACTIVE_SET,
    .curvature_floor = 1e-3,
    .min_damping = 1e-14,
    .fast_fall = 6,
    .slow_fall = 2,
    .slow_rise = 4,
    .fast_rise = 16,
    .max_attempts = 12,
    .max_stalls = 2,
};

fsi_status fsi_refine(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                      fsi_dissipative_fit *fitted)
{
    if (plan->iterations == 0 || plan->unknowns.count == 0)
        return FSI_OK;
    const double span = fsi_dataset_span(data);
    const int stages = 1 + (int)fmax(0, round(log2(span / plan->horizon)));
    FSI_TRY(fsi_extend_losses(ctx, stages * plan->iterations, &fitted->losses));
    fsi_block *mark = fsi_mark(ctx);
    fitter fit = {.data = data, .plan = plan, .now = fitted};
    fsi_minimiser minimiser;
    FSI_TRY(fsi_dissipative_fit_clone(ctx, fitted, &fit.accepted));
    FSI_TRY(fsi_residuals_new(ctx, data, plan, &fitted->model, &fit.residuals));
    FSI_TRY(fsi_minimiser_new(ctx, &problem, &fit, plan->unknowns.count, data->count, plan->own,
                              &minimiser));
    find_sizes(&fit, &minimiser);
    for (int left = stages - 1; left >= 0 && !fit.is_abandoned; left--) {
        fit.horizon = ldexp(span, -left);
        fit.samples = count_samples(data, fit.horizon);
        fit.iterations_done = 0;
        minimiser.damping = fmin(fmax(minimiser.damping, min_first_damping), max_first_damping);
        fsi_minimise(ctx, &minimiser, plan->iterations,
                     left == 0 ? plan->tolerance : early_tolerance);
    }
    fsi_release(ctx, mark);
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
