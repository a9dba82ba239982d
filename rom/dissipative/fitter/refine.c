#include "rom/dissipative/fitter/refine.h"

#include "rom/dissipative/fitter/residuals.h"

/* Levenberg-Marquardt's damping. It falls fast after a step that worked at once, and rises slowly
 * at first, since a step that just fails is common. */
static const double first_damping = 1e-3, least_damping_of_a_stage = 1e-6, least_damping = 1e-14;
static const double fast_fall = 6, slow_fall = 2, slow_rise = 4, fast_rise = 16;
enum { SLOW_RISES = 2, MOST_ATTEMPTS = 12 };
/* No unknown is damped by less than this share of the mean curvature. */
static const double least_curvature = 1e-3;
/* A stage ends after this many iterations that gain too little; early stages only lead the way. */
enum { MOST_STALLS = 2, RECENT_ITERATIONS = 2 };
static const double enough_in_early_stages = 2e-2;
static const double exact = 1e-26; /* loss, relative to that of not moving */
/* Of the run that measures the sizes of things. */
enum { MOST_SERIES_MEASURED = 8, MOST_STEPS_MEASURED = 1000 };
static const double tiny = 1e-150, least_rate = 1e-9;

typedef struct {
    fsi_normal_equations normal;
    fsi_fitted *now, kept; /* kept: the last accepted values */
    long unknowns;
    double *step, *low, *high;
    double *offset; /* of each unknown from where the fit started */
    double *size;   /* typical of each unknown */
    double *pull;   /* the penalty is Σ pull · offset² */
    double damping;
} fitter;

static void assign(const fsi_fitted *from, const fsi_fitted *to)
{
    fsi_model_assign(&from->model, &to->model);
    fsi_mat_copy(from->starts, to->starts);
}

static void apply_step(const fitter *fit)
{
    for (long k = 0; k < fit->normal.n; k++)
        fsi_parameter_add(&fit->normal.plan->parameters, k, fit->step[k], &fit->now->model);
    fsi_mat_add(1, fsi_view(fit->step + fit->normal.n, fit->normal.data->count, fit->normal.own), 1,
                fsi_cols(fit->now->starts, 0, fit->normal.own));
}

/* RMS values over a run of the model as it starts. */
typedef struct {
    double z, travel; /* of z, and of x from its start */
    double rate;      /* the change of x in a step, over that travel */
    double force;     /* at the end */
} motion;

static motion measure_motion(const fitter *fit)
{
    fsi_stepper *stepper = &fit->normal.work->stepper;
    const fsi_equation *eq = &stepper->eq;
    const long p = eq->model->p, l = eq->model->l;
    double count = 0, latent = 0, moved = 0, travelled = 0;
    for (long s = 0; s < fsi_min(fit->normal.data->count, MOST_SERIES_MEASURED); s++) {
        const double *start = fsi_row(fit->now->starts, s);
        const long steps =
            (long)fmin(MOST_STEPS_MEASURED, fsi_last_step(&fit->normal.data->series[s]));
        fsi_stepper_start(stepper, start);
        for (long k = 0; k < steps && fsi_step_whole(stepper); k++, count++) {
            latent += fsi_dot(p, eq->z, eq->z);
            moved += fsi_dot(l, eq->change, eq->change);
            for (long j = 0; j < l; j++)
                travelled += pow(eq->x[j] - start[p + j], 2);
        }
    }
    return (motion){.z = fmax(tiny, sqrt(latent / fmax(1, count))),
                    .travel = fmax(tiny, sqrt(travelled / fmax(1, count))),
                    .rate = fmax(least_rate, sqrt(moved / fmax(travelled, tiny * tiny))),
                    .force = fmax(tiny, sqrt(fsi_dot(l, eq->f, eq->f)))};
}

static double typical_size(const fsi_model *model, fsi_parameter a, const motion *typical)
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

/* Sizes make the damping and the penalty independent of units. Returns the size of the motion, in
 * the units of the residuals. */
static double find_sizes(const fitter *fit)
{
    const fsi_model *model = &fit->now->model;
    const motion typical = measure_motion(fit);
    for (long k = 0; k < fit->normal.n; k++)
        fit->size[k] = typical_size(model, fit->normal.plan->parameters.list[k], &typical);
    for (long k = fit->normal.n; k < fit->unknowns; k++)
        fit->size[k] =
            (k - fit->normal.n) % fit->normal.own < model->p ? typical.z : typical.travel;
    return typical.travel / fit->normal.data->scale[0];
}

static double penalty(const fitter *fit, double along)
{
    double sum = 0;
    for (long k = 0; k < fit->unknowns; k++)
        sum += fit->pull[k] * pow(fit->offset[k] + along * fit->step[k], 2);
    return sum;
}

/* Add the penalty to the equations, and weigh the damping: by each unknown's own curvature, but by
 * no less than a share of the mean, so that one that hardly matters yet cannot run away. */
static void condition(fitter *fit)
{
    fsi_normal_equations *normal = &fit->normal;
    double mean = tiny * tiny;
    for (long k = 0; k < fit->unknowns; k++) {
        const bool is_shared = k < normal->n;
        double *row =
            is_shared ? fsi_row(normal->shared, k) : fsi_row(normal->border, k - normal->n);
        double *diagonal = row + (is_shared ? k : normal->n + (k - normal->n) % normal->own);
        *diagonal += fit->pull[k];
        row[is_shared ? normal->n : normal->n + normal->own] += fit->pull[k] * fit->offset[k];
        normal->weight[k] = *diagonal;
        mean += *diagonal * fit->size[k] * fit->size[k] / (double)fit->unknowns;
    }
    for (long k = 0; k < fit->unknowns; k++)
        normal->weight[k] += least_curvature * mean / (fit->size[k] * fit->size[k]);
}

/* Raise the damping until a step lowers the objective, and update the loss. False if none does. */
static bool take_step(fitter *fit, double horizon, double *loss)
{
    const double objective = *loss + penalty(fit, 0);
    for (long k = 0; k < fit->normal.n; k++)
        fsi_parameter_room(&fit->normal.plan->parameters, k, &fit->now->model, &fit->low[k],
                           &fit->high[k]);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (fsi_normal_solve(&fit->normal, fit->damping, fit->low, fit->high, fit->step)) {
            apply_step(fit);
            *loss = fsi_normal_loss(&fit->normal, fit->now->starts, horizon);
            if (*loss + penalty(fit, 1) < objective) {
                fsi_axpy(fit->unknowns, 1, fit->step, fit->offset);
                assign(fit->now, &fit->kept);
                fit->damping =
                    fmax(least_damping, fit->damping / (attempt ? slow_fall : fast_fall));
                return true;
            }
            assign(&fit->kept, fit->now);
        }
        fit->damping *= attempt < SLOW_RISES ? slow_rise : fast_rise;
    }
    return false;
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
static bool is_hopeless(const fitter *fit, double loss, long done, long left)
{
    const fsi_mat losses = fit->now->losses;
    const double bound = fit->normal.plan->hopeless * (double)fsi_dataset_size(fit->normal.data);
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

/* False if the fit is hopeless. A start that strays by its own size costs as much as one sample's
 * misfit, which settles what the data leave open. */
static bool run_stage(const fsi_ctx *ctx, fitter *fit, double horizon, double amplitude,
                      bool is_last)
{
    const double samples = count_samples(fit->normal.data, horizon),
                 enough = is_last ? fit->normal.plan->enough : enough_in_early_stages;
    fsi_mat *losses = &fit->now->losses;
    int stalls = 0;
    fit->damping = fmin(fmax(fit->damping, least_damping_of_a_stage), first_damping);
    for (long iteration = 0;
         iteration < fit->normal.plan->iterations && stalls < MOST_STALLS && !fsi_stopping(ctx);
         iteration++) {
        double loss = fsi_normal_assemble(&fit->normal, fit->now->starts, horizon);
        if (!isfinite(loss) || loss <= exact * samples * amplitude * amplitude)
            return true;
        for (long k = 0; k < fit->unknowns; k++)
            fit->pull[k] =
                (k < fit->normal.n ? fit->normal.plan->ridge * samples * amplitude * amplitude
                                   : loss / samples) /
                (fit->size[k] * fit->size[k]);
        condition(fit);
        const double before = loss + penalty(fit, 0);
        if (!take_step(fit, horizon, &loss))
            return true;
        losses->a[losses->cols++] = loss / samples;
        stalls = loss + penalty(fit, 0) > (1 - enough) * before ? stalls + 1 : 0;
        const long done = iteration + 1,
                   left = stalls == MOST_STALLS ? 0 : fit->normal.plan->iterations - done;
        if (is_hopeless(fit, loss, done, left))
            return false;
    }
    return true;
}

static fsi_status new_fitter(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                             fsi_fitted *fitted, fitter *fit)
{
    *fit = (fitter){.now = fitted,
                    .unknowns = plan->parameters.count + data->count * plan->own,
                    .damping = first_damping};
    double **const vectors[] = {&fit->step,   &fit->low,  &fit->high,
                                &fit->offset, &fit->size, &fit->pull};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], fit->unknowns);
    FSI_TRY(fsi_fitted_clone(ctx, fitted, &fit->kept));
    return fsi_normal_new(ctx, data, plan, &fitted->model, &fit->normal);
}

fsi_status fsi_fit(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                   fsi_fitted *fitted)
{
    if (plan->iterations == 0 || plan->parameters.count == 0)
        return FSI_OK;
    const double span = fsi_dataset_span(data);
    const int stages = 1 + (int)fmax(0, round(log2(span / plan->horizon)));
    const fsi_mat earlier = fitted->losses;
    fsi_mat *losses = &fitted->losses;
    FSI_NEW_MAT(ctx, *losses, 1, earlier.cols + stages * plan->iterations);
    fsi_copy(earlier.cols, earlier.a, losses->a);
    losses->cols = earlier.cols;
    fsi_block *mark = fsi_mark(ctx);
    fitter fit;
    FSI_TRY(new_fitter(ctx, data, plan, fitted, &fit));
    const double amplitude = find_sizes(&fit);
    for (int left = stages - 1; left >= 0; left--)
        if (!run_stage(ctx, &fit, ldexp(span, -left), amplitude, left == 0))
            break;
    fsi_release(ctx, mark);
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}

fsi_status fsi_fit_gradient(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                            fsi_fitted *fitted, double *loss, double *gradient)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_normal_equations normal;
    FSI_TRY(fsi_normal_new(ctx, data, plan, &fitted->model, &normal));
    *loss = fsi_normal_assemble(&normal, fitted->starts, INFINITY);
    fsi_mat_add(2, fsi_cols(normal.shared, normal.n, 1), 0, fsi_view(gradient, normal.n, 1));
    fsi_mat_add(2, fsi_cols(normal.border, normal.n + normal.own, 1), 0,
                fsi_view(gradient + normal.n, normal.border.rows, 1));
    fsi_release(ctx, mark);
    return FSI_OK;
}
