/* The paper's recipe: Glorot weights, full-batch Adam, and projection on D ≤ 0.
 *
 * Adam works on normalised parameters (D, C, R̃, z̃, z̃_drift), with S = C − Cᵀ. R = R̃/√stiffness
 * makes the stiffest mode of the force of order 1, whatever its units; without that, Glorot weights
 * on the paper's own springs do not train at all. */
#include "rom/fit/progress_file.h"
#include "rom/paper/batch.h"
#include "shared/energy/learned.h"
#include "shared/numerics/random.h"
#include "shared/parallel.h"

enum { DEFAULT_ITERATIONS = 1000 };

typedef struct {
    double *D;
    fsi_mat C, R;
    double *z, *drift;
} weights;

typedef struct {
    fsi_model *model;
    long count;    /* of parameters */
    fsi_mat state; /* iterations done, parameters, Adam's two moments, and the losses */
    weights theta, slope;
    double *moments;
    double r_scale, z_scale, loss_scale;
    bool trains_z, projects;
} trainer;

static weights lay_out(double *flat, long p, long l)
{
    return (weights){flat, fsi_view(flat + p, p, p), fsi_view(flat + p + p * p, p, l),
                     flat + p * (1 + p + l), flat + p * (2 + p + l)};
}

static void glorot(fsi_random *random, double gain, fsi_mat m)
{
    const double limit = gain * sqrt(6 / (double)(m.rows + m.cols));
    for (long i = 0; i < m.rows * m.cols; i++)
        m.a[i] = fsi_uniform(random, -limit, limit);
}

/* Full-size Glorot weights would turn z by radians in a step, so they are scaled down. */
static void initialise(const trainer *t, long seed)
{
    const long p = t->model->p;
    fsi_random random = fsi_random_seeded(seed, FSI_STREAM_WEIGHTS);
    glorot(&random, 0.1, fsi_view(t->theta.D, 1, p));
    for (long i = 0; t->projects && i < p; i++)
        t->theta.D[i] = -fabs(t->theta.D[i]);
    glorot(&random, 0.1, t->theta.C);
    glorot(&random, 0.3, t->theta.R);
    if (t->trains_z)
        glorot(&random, 1, fsi_view(t->theta.z, 1, p));
}

static void set_model(const trainer *t)
{
    const fsi_model *m = t->model;
    fsi_copy(m->p, t->theta.D, m->D);
    fsi_mat_copy(t->theta.C, m->S);
    fsi_mat_add(-1, fsi_t(t->theta.C), 1, m->S);
    fsi_mat_add(t->r_scale, t->theta.R, 0, m->R);
    fsi_mat_add(t->z_scale, fsi_view(t->theta.z, 1, m->p), 0, fsi_view(m->z_initial, 1, m->p));
    if (m->drift)
        fsi_gemv(t->z_scale, fsi_t(m->R), t->theta.drift, 0, m->drift);
}

static void set_slope(const trainer *t, const fsi_gradient *g)
{
    const fsi_model *m = t->model;
    for (long i = 0; i < m->p; i++) {
        t->slope.D[i] = FSI_AT(g->W, i, i);
        t->slope.z[i] = t->trains_z ? t->z_scale * g->z[i] : 0;
    }
    fsi_mat_copy(g->W, t->slope.C);
    fsi_mat_add(-1, fsi_t(g->W), 1, t->slope.C);
    fsi_mat_add(t->r_scale, g->R, 0, t->slope.R);
    if (m->drift) {
        fsi_outer(t->r_scale * t->z_scale, t->theta.drift, g->drift, t->slope.R);
        fsi_gemv(t->z_scale, m->R, g->drift, 0, t->slope.drift);
    }
}

FSI_VECTORISED static void adam_step(const trainer *t, double rate, double iteration)
{
    const double beta1 = 0.9, beta2 = 0.999, first = rate / (1 - pow(beta1, iteration)),
                 second = 1 / (1 - pow(beta2, iteration));
    double *theta = t->theta.D, *mean = t->moments, *square = mean + t->count;
    const double *slope = t->slope.D, scale = t->loss_scale;
    const long count = t->count;
#pragma omp simd
    for (long i = 0; i < count; i++) {
        const double g = scale * slope[i];
        mean[i] = beta1 * mean[i] + (1 - beta1) * g;
        square[i] = beta2 * square[i] + (1 - beta2) * g * g;
        theta[i] -= first * mean[i] / (sqrt(second * square[i]) + 1e-8);
    }
    for (long i = 0; t->projects && i < t->model->p; i++)
        theta[i] = fmin(theta[i], 0);
}

/* The recipe has no way to learn a force, so it takes the quadratic one about the data's mean. */
static fsi_status quadratic_about_mean(fsi_ctx *ctx, const fsi_problem *problem, fsi_energy *energy)
{
    fsi_reduction reduction;
    fsi_dataset reduced;
    FSI_TRY(fsi_reduce(ctx, problem, FSI_LEARNED_MAX_RANK, false, &reduction, &reduced));
    FSI_TRY(fsi_reduced_energy(ctx, &reduction, energy));
    fsi_notice(ctx, "Adam does not learn the energy, so the force is linear about the mean of the "
                    "data; --force gives another");
    return FSI_OK;
}

/* Under the paper's recipe, [paper] stands in for what [rom] leaves open. */
static double setting(const fsi_options *options, fsi_option own, fsi_option paper, double fallback)
{
    return fsi_given(options, own) && !fsi_is(options, own, "auto")
               ? fsi_real(options, own)
               : fsi_real_or(options, paper, fallback);
}

static fsi_status find_scales(fsi_ctx *ctx, const fsi_dataset *data, trainer *t)
{
    double stiffness, *mean, *deviation, speed = 0;
    FSI_TRY(fsi_energy_stiffness(ctx, &t->model->energy, data->series->x.a, &stiffness));
    FSI_NEW(ctx, mean, data->l);
    FSI_NEW(ctx, deviation, data->l);
    fsi_column_moments(data, mean, deviation);
    for (long j = 0; j < data->l; j++) {
        const double change = FSI_AT(data->series->x, 1, j) - data->series->x.a[j];
        speed = hypot(speed, isnan(change) ? 0 : change);
    }
    const double variance = fsi_dot(data->l, deviation, deviation);
    t->r_scale = stiffness > 0 ? 1 / sqrt(stiffness) : 1;
    t->z_scale = fmax(speed, 0.01 * sqrt(variance)) / t->r_scale;
    t->loss_scale = variance > 0 ? 1 / variance : 1;
    return FSI_OK;
}

static fsi_status new_trainer(fsi_ctx *ctx, const fsi_problem *problem, long iterations,
                              fsi_model *model, trainer *t)
{
    const fsi_options *options = problem->options;
    const long l = problem->data.l, p = (long)setting(options, OPT_LATENT, OPT_PAPER_LATENT,
                                                      (double)fsi_min(64, fsi_max(8, l)));
    double *state, *slope;
    FSI_TRY(fsi_check_memory(ctx, 100 * (double)(p * (p + l)), "the model"));
    FSI_TRY(fsi_model_new(ctx, p, l, l, model));
    model->step = fsi_is(options, OPT_METHOD, "ode")   ? FSI_ODE
                  : fsi_is(options, OPT_CELL, "euler") ? FSI_EULER
                                                       : FSI_LINEARISED;
    model->energy = problem->energy;
    if (model->energy.n_terms == 0)
        FSI_TRY(quadratic_about_mean(ctx, problem, &model->energy));
    if (fsi_on(options, OPT_DRIFT))
        FSI_NEW(ctx, model->drift, l);
    /* From z = 0, data that start in motion could never be followed. */
    *t = (trainer){.model = model,
                   .count = p * (3 + p + l),
                   .trains_z = !problem->at_rest,
                   .projects = !fsi_is(options, OPT_CELL, "unconstrained")};
    FSI_NEW(ctx, state, 1 + 3 * t->count + iterations);
    t->state = fsi_view(state, 1, 1 + 3 * t->count + iterations);
    FSI_NEW(ctx, slope, t->count);
    t->theta = lay_out(state + 1, p, l);
    t->slope = lay_out(slope, p, l);
    t->moments = t->theta.D + t->count;
    model->losses = fsi_view(t->moments + 2 * t->count, 1, iterations);
    initialise(t, fsi_int(options, OPT_SEED));
    return find_scales(ctx, &problem->data, t);
}

static fsi_status iterate(fsi_ctx *ctx, const fsi_problem *problem, trainer *t)
{
    const double rate = setting(problem->options, OPT_LEARNING_RATE, OPT_PAPER_LEARNING_RATE,
                                fsi_real(problem->options, OPT_LEARNING_RATE));
    const fsi_mat losses = t->model->losses;
    fsi_block *mark = fsi_mark(ctx);
    fsi_batch *batch;
    fsi_superposed few = {problem->data, 1, 0};
    if (fsi_force_is_identity(problem) && !t->trains_z && !t->model->drift)
        FSI_TRY(fsi_superpose(ctx, &problem->data, &few));
    t->loss_scale *= few.share;
    FSI_TRY(fsi_batch_new(ctx, t->model, &few.data, &batch));
    double saved = fsi_seconds();
    for (long k = (long)t->state.a[0]; k < losses.cols; k++) {
        fsi_gradient gradient;
        set_model(t);
        losses.a[k] = few.share * fsi_batch_run(batch, &gradient) + few.remainder;
        if (!isfinite(losses.a[k]))
            return FSI_FAIL_AS(ctx, FSI_DIVERGED,
                               "%s: training diverged in iteration %ld; lower --learning-rate",
                               problem->job->files->path, k + 1);
        set_slope(t, &gradient);
        adam_step(t, rate, ++t->state.a[0]);
        fsi_progress(ctx, "training", t->state.a[0] / (double)losses.cols);
        const bool stopping = fsi_stopping(ctx);
        FSI_TRY(fsi_progress_save(ctx, problem, t->state, &saved));
        if (stopping)
            return FSI_INTERRUPT(ctx);
    }
    set_model(t);
    fsi_release(ctx, mark);
    saved = -INFINITY; /* the last state is kept, so that more iterations can follow */
    return fsi_progress_save(ctx, problem, t->state, &saved);
}

fsi_status fsi_train_adam(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *out, double *error)
{
    const long iterations =
        (long)setting(problem->options, OPT_ITERATIONS, OPT_PAPER_ITERATIONS, DEFAULT_ITERATIONS);
    fsi_fitted fitted;
    fsi_misfit misfit;
    trainer t;
    FSI_TRY(new_trainer(ctx, problem, iterations, &fitted.model, &t));
    FSI_TRY(fsi_progress_load(ctx, problem, t.state, 1 + 3 * t.count));
    if (!(t.state.a[0] >= 0 && t.state.a[0] <= (double)iterations))
        return FSI_REFUSE(ctx,
                          "%s: is at iteration %.0f, past the %ld asked for; ask for more, or run "
                          "without --resume",
                          problem->job->checkpoint, t.state.a[0], iterations);
    FSI_TRY(iterate(ctx, problem, &t));
    FSI_TRY(fsi_starts_from_data(ctx, &problem->data, &fitted));
    for (long s = 0; s < problem->data.count; s++)
        fsi_copy(fitted.model.p, fitted.model.z_initial, fsi_row(fitted.starts, s));
    FSI_TRY(fsi_misfit_of(ctx, &problem->data, &problem->data, NULL, &fitted, &misfit));
    FSI_TRY(fsi_set_prior(ctx, &problem->data, false, &fitted));
    *out = fitted.model;
    out->noise = misfit.head_each;
    *error = misfit.head;
    FSI_GOT(out->description = fsi_format(ctx, "%ld Adam iterations from Glorot weights%s",
                                          iterations, t.projects ? "" : ", with D unconstrained"));
    return FSI_OK;
}
