/* Adam works on normalised parameters (D, C, R̃, z̃, z̃_drift), with S = C − Cᵀ. R = R̃/√stiffness
 * makes the stiffest mode of the force of order 1, whatever its units; without that, Glorot weights
 * on the paper's own springs do not train at all. A rigid body is the exception: its data cannot
 * fix the size of the force, and a force of order 1 fights the turn that it should only hold
 * together. */
#include "rom/paper/adam.h"

#include "rom/fit/checkpoint.h"
#include "rom/fit/pod.h"
#include "rom/fit/prior.h"
#include "rom/forecast/known_starts.h"
#include "rom/paper/batch.h"
#include "rom/paper/method.h"
#include "rom/paper/rigid.h"
#include "rom/paper/superpose.h"
#include "shared/energy/learned.h"
#include "shared/numerics/random.h"
#include "shared/parallel.h"

enum {
    DEFAULT_ITERATIONS = 1000,
    RIGID_ITERATIONS = 2000,
    MIN_DEFAULT_LATENT = 8,
    MAX_DEFAULT_LATENT = 64,
    BYTES_PER_WEIGHT = 100
};
static const double beta1 = 0.9, beta2 = 0.999, epsilon = 1e-8; /* Kingma and Ba's */
/* Full-size Glorot weights would turn z by radians in a step, so they are scaled down. */
static const double operator_gain = 0.1, coupling_gain = 0.3;
static const double rigid_gain = 1e-3; /* of R and D, for a rigid body */
static const double min_speed = 0.01;  /* of a start, in standard deviations of the data a step */

typedef struct {
    double *D;
    fsi_mat C, R;
    double *z, *drift;
} weights;

typedef struct {
    fsi_cell *cell;
    long count;    /* of parameters */
    fsi_mat state; /* iterations done, parameters, Adam's two moments, and the losses */
    weights theta, slope;
    double *moments;
    fsi_mat losses;
    double d_scale, s_scale, r_scale, z_scale, loss_scale;
    bool trains_z, projects;
    bool is_rigid; /* then any drift is the centroid's, by least squares, and is not trained */
    bool keeps_centroid; /* R does not move it */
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

static void initialise(const trainer *adam, long seed)
{
    const long p = adam->cell->model.p;
    fsi_random random = fsi_random_seeded(seed, FSI_STREAM_WEIGHTS);
    glorot(&random, operator_gain, fsi_view(adam->theta.D, 1, p));
    for (long i = 0; adam->projects && i < p; i++)
        adam->theta.D[i] = -fabs(adam->theta.D[i]);
    glorot(&random, operator_gain, adam->theta.C);
    glorot(&random, coupling_gain, adam->theta.R);
    if (adam->trains_z)
        glorot(&random, 1, fsi_view(adam->theta.z, 1, p));
}

static void set_model(const trainer *adam)
{
    const fsi_cell *cell = adam->cell;
    fsi_copy(cell->model.p, adam->theta.D, cell->model.D.a);
    fsi_scale(cell->model.p, adam->d_scale, cell->model.D.a);
    fsi_mat_copy(adam->theta.C, cell->model.S);
    fsi_mat_add(-1, fsi_t(adam->theta.C), 1, cell->model.S);
    fsi_scale(cell->model.p * cell->model.p, adam->s_scale,
              cell->model.S.a); /* last, so that S = −Sᵀ to the bit */
    fsi_mat_add(adam->r_scale, adam->theta.R, 0, cell->model.R);
    fsi_mat_add(adam->z_scale, fsi_view(adam->theta.z, cell->model.p, 1), 0, cell->model.z_initial);
    if (adam->keeps_centroid)
        fsi_remove_translation(cell->model.R);
    if (cell->drift && !adam->is_rigid)
        fsi_gemv(adam->z_scale, fsi_t(cell->model.R), adam->theta.drift, 0, cell->drift);
}

static void set_slope(const trainer *adam, const fsi_gradient *g)
{
    const fsi_cell *cell = adam->cell;
    for (long i = 0; i < cell->model.p; i++) {
        adam->slope.D[i] = adam->d_scale * FSI_AT(g->W, i, i);
        adam->slope.z[i] = adam->trains_z ? adam->z_scale * g->z[i] : 0;
    }
    fsi_mat_add(adam->s_scale, g->W, 0, adam->slope.C);
    fsi_mat_add(-adam->s_scale, fsi_t(g->W), 1, adam->slope.C);
    fsi_mat_add(adam->r_scale, g->R, 0, adam->slope.R);
    if (adam->keeps_centroid)
        fsi_remove_translation(adam->slope.R);
    if (cell->drift && !adam->is_rigid) {
        fsi_outer(adam->r_scale * adam->z_scale, adam->theta.drift, g->drift, adam->slope.R);
        fsi_gemv(adam->z_scale, cell->model.R, g->drift, 0, adam->slope.drift);
    }
}

FSI_VECTORISED static void adam_step(const trainer *adam, double rate, double iteration)
{
    const double first = rate / (1 - pow(beta1, iteration)),
                 second = 1 / (1 - pow(beta2, iteration));
    double *theta = adam->theta.D, *mean = adam->moments, *square = mean + adam->count;
    const double *slope = adam->slope.D, scale = adam->loss_scale;
    const long count = adam->count;
#pragma omp simd
    for (long i = 0; i < count; i++) {
        const double g = scale * slope[i];
        mean[i] = beta1 * mean[i] + (1 - beta1) * g;
        square[i] = beta2 * square[i] + (1 - beta2) * g * g;
        theta[i] -= first * mean[i] / (sqrt(second * square[i]) + epsilon);
    }
    for (long i = 0; adam->projects && i < adam->cell->model.p; i++)
        theta[i] = fmin(theta[i], 0);
}

/* The recipe has no way to learn a force, so it takes the quadratic one about the data's mean. */
static fsi_status quadratic_about_mean(fsi_ctx *ctx, const fsi_problem *problem, fsi_energy *energy)
{
    fsi_reduction reduction;
    fsi_dataset reduced;
    FSI_TRY(fsi_reduce(ctx, &problem->data, FSI_LEARNED_MAX_RANK, false, &reduction, &reduced));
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

static fsi_status find_scales(fsi_ctx *ctx, const fsi_dataset *data, trainer *adam)
{
    double stiffness, *mean, *deviation, speed = 0;
    FSI_TRY(fsi_energy_stiffness(ctx, &adam->cell->model.energy, data->series->x.a, &stiffness));
    FSI_NEW(ctx, mean, data->l);
    FSI_NEW(ctx, deviation, data->l);
    fsi_column_moments(data, mean, deviation);
    for (long j = 0; j < data->l; j++) {
        const double change = FSI_AT(data->series->x, 1, j) - data->series->x.a[j];
        speed = hypot(speed, isnan(change) ? 0 : change);
    }
    const double variance = fsi_dot(data->l, deviation, deviation);
    /* For a body that turns by ω in a step, the fastest mode of S then starts at about 3ω. */
    adam->s_scale = adam->is_rigid ? fmin(1, fsi_turn_per_step(data) / operator_gain) : 1;
    adam->d_scale = adam->is_rigid ? rigid_gain : 1;
    adam->r_scale = (stiffness > 0 ? 1 / sqrt(stiffness) : 1) * adam->d_scale;
    adam->z_scale = fmax(speed, min_speed * sqrt(variance)) / adam->r_scale;
    adam->loss_scale = variance > 0 ? 1 / variance : 1;
    return FSI_OK;
}

static bool is_rigid(const fsi_problem *problem)
{
    return problem->is_points && !fsi_force_is_learned(problem) &&
           !fsi_force_is_identity(problem) && fsi_moves_rigidly(&problem->data);
}

static fsi_status new_trainer(fsi_ctx *ctx, const fsi_problem *problem, long iterations,
                              const fsi_cell_rule *rule, fsi_cell *cell, trainer *adam)
{
    const fsi_options *options = problem->options;
    const long l = problem->data.l,
               p = (long)setting(
                   options, OPT_LATENT, OPT_PAPER_LATENT,
                   (double)fsi_min(MAX_DEFAULT_LATENT, fsi_max(MIN_DEFAULT_LATENT, l)));
    double *state, *slope;
    FSI_TRY(fsi_check_memory(ctx, BYTES_PER_WEIGHT * (double)(p * (p + l)), "the model"));
    cell->rule = rule;
    FSI_TRY(fsi_dissipative_new(ctx, p, l, &cell->model));
    cell->model.energy = problem->energy;
    if (cell->model.energy.n_terms == 0)
        FSI_TRY(quadratic_about_mean(ctx, problem, &cell->model.energy));
    if (fsi_on(options, OPT_DRIFT))
        FSI_NEW(ctx, cell->drift, l);
    /* From z = 0, data that start in motion could never be followed. */
    *adam = (trainer){.cell = cell,
                      .count = p * (3 + p + l),
                      .trains_z = !problem->at_rest,
                      .projects = !fsi_is(options, OPT_CELL, "unconstrained"),
                      .is_rigid = is_rigid(problem)};
    if (adam->is_rigid && cell->drift)
        fsi_dataset_trend(&problem->data, true, cell->drift);
    adam->keeps_centroid = adam->is_rigid && fsi_centroid_follows(&problem->data, cell->drift);
    FSI_NEW(ctx, state, 1 + 3 * adam->count + iterations);
    adam->state = fsi_view(state, 1, 1 + 3 * adam->count + iterations);
    FSI_NEW(ctx, slope, adam->count);
    adam->theta = lay_out(state + 1, p, l);
    adam->slope = lay_out(slope, p, l);
    adam->moments = adam->theta.D + adam->count;
    adam->losses = fsi_view(adam->moments + 2 * adam->count, 1, iterations);
    initialise(adam, fsi_int(options, OPT_SEED));
    return find_scales(ctx, &problem->data, adam);
}

static fsi_status iterate(fsi_ctx *ctx, const fsi_problem *problem, trainer *adam)
{
    const double rate = setting(problem->options, OPT_LEARNING_RATE, OPT_PAPER_LEARNING_RATE,
                                fsi_real(problem->options, OPT_LEARNING_RATE));
    const fsi_mat losses = adam->losses;
    fsi_block *mark = fsi_mark(ctx);
    fsi_batch *batch;
    fsi_superposed few = {problem->data, 1, 0};
    if (fsi_force_is_identity(problem) && !adam->trains_z && !adam->cell->drift)
        FSI_TRY(fsi_superpose(ctx, &problem->data, &few));
    adam->loss_scale *= few.share;
    FSI_TRY(fsi_batch_new(ctx, adam->cell, &few.data, &batch));
    fsi_training_state progress = {adam->state, .checksum = adam->is_rigid, .saved = fsi_seconds()};
    for (long k = (long)adam->state.a[0]; k < losses.cols; k++) {
        fsi_gradient gradient;
        set_model(adam);
        losses.a[k] = few.share * fsi_batch_run(batch, &gradient) + few.remainder;
        if (!isfinite(losses.a[k]))
            return FSI_FAIL_AS(ctx, FSI_DIVERGED,
                               "%s: training diverged in iteration %ld; lower --learning-rate",
                               problem->path, k + 1);
        set_slope(adam, &gradient);
        adam_step(adam, rate, ++adam->state.a[0]);
        fsi_progress(ctx, "training", adam->state.a[0] / (double)losses.cols);
        const bool stopping = fsi_stopping(ctx);
        FSI_TRY(fsi_save_training_state(ctx, problem, &progress));
        if (stopping)
            return FSI_INTERRUPT(ctx);
    }
    set_model(adam);
    fsi_release(ctx, mark);
    progress.saved = -INFINITY; /* the last state is kept, so that more iterations can follow */
    return fsi_save_training_state(ctx, problem, &progress);
}

/* Every series starts from the cell's own latent state. */
static fsi_status finish(fsi_ctx *ctx, const fsi_dataset *data, const fsi_cell *cell,
                         fsi_dynamics *out)
{
    *out = fsi_cell_dynamics(cell);
    fsi_copy(cell->model.l, data->series->x.a, cell->model.x_initial.a);
    FSI_TRY(fsi_remember_starts(ctx, data, NULL, out));
    return fsi_find_prior(ctx, data, out, out->known.states, cell->model.p, &out->prior);
}

fsi_status fsi_train_adam(fsi_ctx *ctx, const fsi_problem *problem, const fsi_cell_rule *rule,
                          fsi_trained *out)
{
    const long iterations =
        (long)setting(problem->options, OPT_ITERATIONS, OPT_PAPER_ITERATIONS,
                      is_rigid(problem) ? RIGID_ITERATIONS : DEFAULT_ITERATIONS);
    fsi_cell *cell;
    trainer adam;
    FSI_NEW(ctx, cell, 1);
    FSI_TRY(new_trainer(ctx, problem, iterations, rule, cell, &adam));
    FSI_TRY(
        fsi_load_training_state(ctx, problem,
                                &(fsi_training_state){adam.state, .min_columns = 1 + 3 * adam.count,
                                                      .checksum = adam.is_rigid}));
    if (!(adam.state.a[0] >= 0 && adam.state.a[0] <= (double)iterations))
        return FSI_REFUSE(ctx,
                          "%s: is at iteration %.0f, past the %ld asked for; ask for more, or run "
                          "without --resume",
                          problem->checkpoint, adam.state.a[0], iterations);
    FSI_TRY(iterate(ctx, problem, &adam));
    FSI_TRY(finish(ctx, &problem->data, cell, &out->final.dynamics));
    out->final.losses = adam.losses;
    FSI_GOT(out->final.description =
                fsi_format(ctx, "%ld Adam iterations from Glorot weights%s%s", iterations,
                           adam.is_rigid ? " scaled for a rigid body" : "",
                           adam.projects ? "" : ", with D unconstrained"));
    return FSI_OK;
}
