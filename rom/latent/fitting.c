#include "rom/latent/fitting.h"

#include "rom/fit/prior.h"
#include "rom/fit/warmup.h"
#include "rom/latent/encode.h"
#include "rom/latent/method.h"
#include "rom/latent/readout.h"
#include "rom/latent/search.h"

/* Candidates need only be ranked. The chosen one is worth converging, on more of the data. */
static const fsi_effort ranking = {3000, 30, 3e-3}, converging = {12000, 60, 2e-4};
/* The search takes this many series. Driven ones forget their past, so it takes only as many of
 * their steps as it can afford: so many operations for each row and iteration of its effort, but
 * this many steps for each unknown. */
enum { MOST_SERIES = 16, STEPS_PER_UNKNOWN = 12 };
static const double affordable = 2e4;
enum { MOST_WARMUP = 400 };         /* samples that give each further series its start */
static const double headroom = 2.5; /* the level over the highest V of training */

static fsi_status first_series(fsi_ctx *ctx, const fsi_dataset *all, fsi_dataset *out)
{
    FSI_TRY(fsi_dataset_view(ctx, all, out));
    out->count = fsi_min(all->count, MOST_SERIES);
    return FSI_OK;
}

/* Operations, not seconds, so that the result repeats. */
static void cut_to_budget(const fsi_sketch *sketch, fsi_effort effort, fsi_dataset *data)
{
    const fsi_latent *model = &sketch->model;
    const long unknowns = fsi_free_weights(sketch) + model->p,
               step = model->substeps * (model->n_rates + model->n_laws + model->p * model->p),
               steps =
                   fsi_max(STEPS_PER_UNKNOWN * unknowns,
                           (long)(affordable * (double)effort.rows / (double)(unknowns * step)));
    for (long s = 0; s < data->count; s++)
        data->series[s].x.rows =
            fsi_min(data->series[s].x.rows,
                    fsi_max(MOST_WARMUP, fsi_min(steps, 2 * effort.rows) / data->count));
}

static fsi_status find_starts(fsi_ctx *ctx, const fsi_window *window, const fsi_sketch *sketch,
                              const fsi_forecaster *f, fsi_mat *starts)
{
    const fsi_latent_weights *weights = f->weights;
    FSI_NEW_MAT(ctx, *starts, window->data.count, f->n_state);
    for (long s = 0; s < starts->rows; s++) {
        fsi_latent_run run = {0};
        fsi_sketch_begin(sketch, &window->data, s, &run);
        fsi_latent_place(&weights->model, window->data.series[s].x.a, &run);
        fsi_copy(f->n_state, run.z, fsi_row(*starts, s));
    }
    return FSI_OK;
}

static fsi_status make_forecaster(fsi_ctx *ctx, const fsi_window *window, const fsi_sketch *sketch,
                                  bool is_whole, fsi_forecaster *out)
{
    fsi_latent_weights *weights;
    FSI_NEW(ctx, weights, 1);
    FSI_TRY(fsi_fit_readout(ctx, window, sketch, is_whole, &weights->model));
    weights->x_initial = window->data.series->x.a;
    *out = fsi_latent_forecaster(weights);
    FSI_TRY(find_starts(ctx, window, sketch, out, &out->known.states));
    if (!is_whole)
        return FSI_OK;
    const fsi_mat starts = out->known.states;
    FSI_TRY(fsi_remember_starts(ctx, &window->data, &starts, out));
    if (sketch->shares_start) { /* which follows the parameters */
        weights->tolerance = out->known.tolerance;
        out->known.samples.rows = out->known.states.rows = 0;
    }
    for (int i = 0; !sketch->shares_start && i < out->p; i++)
        weights->model.start[i][0] = starts.a[i];
    return fsi_find_prior(ctx, &window->data, out, starts, out->p, &out->prior);
}

/* The series that the search left out get their starts from a warm-up. */
static fsi_status start_the_rest(fsi_ctx *ctx, const fsi_window *window, fsi_sketch *sketch)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_window few = *window;
    fsi_forecaster f;
    double *state;
    few.data.count = few.shape.count = MOST_SERIES;
    FSI_TRY(make_forecaster(ctx, &few, sketch, true, &f));
    FSI_NEW(ctx, state, f.n_state);
    FSI_NEW(ctx, f.noise, f.l);
    for (long j = 0; j < f.l; j++)
        f.noise[j] = 1 / sqrt(((const fsi_latent_weights *)f.weights)->model.precision[j]);
    for (long s = MOST_SERIES; s < window->data.count; s++) {
        const fsi_samples *series = &window->data.series[s];
        FSI_TRY(fsi_initial_state(ctx, &f, series, fsi_min(series->x.rows, MOST_WARMUP), state));
        fsi_copy(f.p, state, fsi_row(sketch->starts, s));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status begin_sketch(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                               const fsi_candidate *candidate, fsi_sketch **out)
{
    const fsi_latent_recipe *recipe = candidate->family->recipe;
    FSI_TRY(recipe->sketch(ctx, window, data, candidate, out));
    const fsi_mat fitted = (*out)->starts;
    FSI_NEW_MAT(ctx, (*out)->starts, window->data.count, FSI_MOST_STATES);
    fsi_mat_copy(fitted, fsi_rows((*out)->starts, 0, fitted.rows));
    return FSI_OK;
}

static fsi_status measure(fsi_ctx *ctx, const fsi_window *window, const fsi_sketch *sketch,
                          fsi_misfit *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_forecaster bare;
    FSI_TRY(make_forecaster(ctx, window, sketch, false, &bare));
    FSI_TRY(fsi_misfit_of(ctx, &window->problem->data, &window->data, NULL, &bare,
                          bare.known.states, out));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status fit(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out)
{
    fsi_effort effort = earlier ? converging : ranking;
    fsi_dataset data;
    fsi_sketch *sketch;
    effort.iterations = fsi_int_or(window->problem->options, OPT_ITERATIONS, effort.iterations);
    FSI_TRY(first_series(ctx, &window->shape, &data));
    FSI_TRY(earlier ? fsi_sketch_clone(ctx, earlier->fit, &sketch)
                    : begin_sketch(ctx, window, &data, candidate, &sketch));
    if (data.n_inputs > 0)
        cut_to_budget(sketch, effort, &data);
    FSI_TRY(fsi_search(ctx, &data, effort, sketch));
    if (window->data.count > MOST_SERIES && !sketch->shares_start)
        FSI_TRY(start_the_rest(ctx, window, sketch));
    const double reach =
        fmax(FSI_REACH, fsi_sketch_reach(sketch, &window->data, 0, sketch->model.p));
    sketch->model.level = headroom * reach * reach / 2;
    *out =
        (fsi_trial){.fit = sketch,
                    .n_parameters = fsi_free_weights(sketch) + sketch->model.n_features * data.l};
    return measure(ctx, window, sketch, &out->misfit);
}

static fsi_status finish(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         const fsi_trial *trial, fsi_forecaster *out)
{
    const fsi_sketch *sketch = trial->fit;
    FSI_TRY(make_forecaster(ctx, window, sketch, true, out));
    out->force = "none";
    out->losses = sketch->losses;
    FSI_GOT(out->description = candidate->family->describe(ctx, window, candidate));
    return FSI_OK;
}

const fsi_fitting fsi_latent_fitting = {fit, finish, .has_readout = true};
