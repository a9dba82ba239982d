#include "rom/readout/fitter/fitter.h"

#include "rom/fit/prior.h"
#include "rom/forecast/warmup.h"
#include "rom/parameters/monomials.h"
#include "rom/readout/fitter/flow_output.h"
#include "rom/readout/fitter/output.h"
#include "rom/readout/fitter/trends.h"
#include "rom/readout/fitter/variable_projection.h"
#include "rom/readout/model/encode.h"
#include "rom/readout/model/method.h"

/* Candidates need only be ranked. The chosen one is worth converging, on more of the data. */
static const fsi_fit_budget ranking = {3000, 30, 3e-3}, converging = {12000, 60, 2e-4};
/* With a start of its own, each run finds its phase before all are given one. */
static const fsi_fit_budget aligning = {2000, 8, 2e-2};
/* The nonlinear fit takes MAX_SERIES series, or more where there are many trends. */
enum { MAX_SERIES = 16, SERIES_PER_TREND = 2 };
/* Driven series forget their past, so they are cut short. An iteration may then take this many
 * operations for each row of its budget, as long as that leaves enough steps for each unknown. */
static const double operations_per_row = 2e4;
enum { STEPS_PER_UNKNOWN = 12 };
enum { MAX_WARMUP = 400 };                 /* samples that give each further series its start */
static const double first_sample_room = 4; /* the tolerance of a first sample over its misfit */
static const double headroom = 2.5;        /* the level over the highest V of training */

static long fitted_series(const fsi_dataset *data)
{
    return fsi_min(data->count,
                   fsi_max(MAX_SERIES, SERIES_PER_TREND * (long)fsi_count_monomials(data, 2)));
}

static fsi_status first_series(fsi_ctx *ctx, const fsi_dataset *all, fsi_dataset *out)
{
    FSI_TRY(fsi_dataset_view(ctx, all, out));
    out->count = fitted_series(all);
    return FSI_OK;
}

/* The budget counts operations and not seconds, so that the result is the same on every machine. */
static void cut_to_budget(const fsi_readout_fit *fitted, fsi_fit_budget budget, fsi_dataset *data)
{
    const fsi_readout *model = &fitted->model;
    const long unknowns = fsi_count_unknowns(fitted) + model->p,
               step =
                   (long)model->substeps * (model->n_rates + model->n_laws + model->p * model->p),
               steps = fsi_max(
                   STEPS_PER_UNKNOWN * unknowns,
                   (long)(operations_per_row * (double)budget.rows / (double)(unknowns * step)));
    for (long s = 0; s < data->count; s++)
        data->series[s].x.rows =
            fsi_min(data->series[s].x.rows,
                    fsi_max(MAX_WARMUP, fsi_min(steps, 2 * budget.rows) / data->count));
}

static fsi_status find_starts(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                              const fsi_dynamics *f, fsi_mat *starts)
{
    FSI_NEW_MAT(ctx, *starts, window->data.count, f->n_state);
    for (long s = 0; s < starts->rows; s++) {
        fsi_readout_run run = {0};
        fsi_begin_series(fitted, &window->data, s, &run);
        fsi_place_centroid(f->weights, window->data.series[s].x.a, &run);
        fsi_copy(f->n_state, run.z, fsi_row(*starts, s));
    }
    return FSI_OK;
}

/* Series outside the nonlinear fit have no detuning, so they would blur a C that has trends. */
static fsi_window readout_window(const fsi_window *window)
{
    fsi_window few = *window;
    if (window->data.n_parameters > 0)
        few.data.count = few.shape.count = fitted_series(&window->data);
    return few;
}

/* Regress the first samples on the trends, and widen their tolerance to cover the residuals. */
static fsi_status fit_first_samples(fsi_ctx *ctx, const fsi_dataset *data,
                                    const fsi_known_starts *known, fsi_readout *model)
{
    fsi_readout_run run;
    fsi_mat weights;
    FSI_TRY(fsi_regress_on_trends(ctx, data, model, known->samples, &weights));
    model->first = weights.a;
    model->tolerance = known->tolerance;
    FSI_EACH_SERIES (series, data) {
        fsi_readout_set_parameters(model, series->given.parameters, &run);
        for (long j = 0; j < model->l; j++)
            known->tolerance[j] =
                fmax(known->tolerance[j],
                     first_sample_room *
                         fabs(series->x.a[j] - fsi_readout_first_sample(model, &run, j)));
    }
    return FSI_OK;
}

static fsi_status record_starts(fsi_ctx *ctx, const fsi_window *window,
                                const fsi_readout_fit *fitted, fsi_mat starts, fsi_readout *model,
                                fsi_dynamics *out)
{
    FSI_TRY(fsi_remember_starts(ctx, &window->data, &starts, out));
    FSI_TRY(fsi_find_prior(ctx, &window->data, out, starts, out->p, &out->prior));
    if (!fitted->shares_start) {
        for (int i = 0; i < out->p; i++)
            model->start[i][0] = starts.a[i];
        return FSI_OK;
    }
    FSI_TRY(fit_first_samples(ctx, &window->data, &out->known, model));
    out->known.samples.rows = out->known.states.rows = 0;
    out->shares_start = true;
    out->x_initial = model->first;
    return FSI_OK;
}

/* Without an encoder it cannot start from a sample, but only from the rows of `starts`. */
static fsi_status read_out(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                           bool with_encoder, fsi_readout **out, fsi_mat *starts)
{
    const fsi_window few = readout_window(window);
    fsi_mat first;
    FSI_NEW(ctx, *out, 1);
    FSI_TRY(fsi_fit_output(ctx, &few, fitted, with_encoder, *out));
    FSI_NEW_MAT(ctx, first, (*out)->n_trends, (*out)->l);
    fsi_copy(first.cols, window->data.series->x.a, first.a);
    (*out)->first = first.a;
    const fsi_dynamics bare = fsi_readout_dynamics(*out);
    return find_starts(ctx, window, fitted, &bare, starts);
}

static fsi_status make_model(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                             fsi_fit_result *out)
{
    const fsi_window few = readout_window(window);
    fsi_dynamics *dynamics = &out->dynamics;
    fsi_readout *model;
    fsi_mat starts;
    FSI_TRY(read_out(ctx, window, fitted, true, &model, &starts));
    *out = (fsi_fit_result){fsi_readout_dynamics(model), .ignores_force = true,
                            .losses = fitted->losses};
    if (window->has_flow)
        FSI_TRY(fsi_fit_flow(ctx, &few, fitted, model, out));
    FSI_NEW(ctx, dynamics->noise, model->l);
    for (long j = 0; j < model->l; j++)
        dynamics->noise[j] = 1 / sqrt(model->precision[j]);
    return record_starts(ctx, window, fitted, starts, model, dynamics);
}

/* The series that the nonlinear fit left out get their starts from a warm-up. */
static fsi_status start_the_rest(fsi_ctx *ctx, const fsi_window *window, fsi_readout_fit *fitted)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_window few = *window;
    fsi_fit_result first;
    double *state;
    few.data.count = few.shape.count = fitted_series(&window->data);
    few.has_flow = false;
    FSI_TRY(make_model(ctx, &few, fitted, &first));
    FSI_NEW(ctx, state, first.dynamics.n_state);
    for (long s = few.data.count; s < window->data.count; s++) {
        const fsi_samples *series = &window->data.series[s];
        FSI_TRY(fsi_initial_state(ctx, &first.dynamics, series, fsi_min(series->x.rows, MAX_WARMUP),
                                  state));
        fsi_copy(first.dynamics.p, state, fsi_row(fitted->starts, s));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status grow_rows(fsi_ctx *ctx, long rows, fsi_mat *m)
{
    const fsi_mat old = *m;
    FSI_NEW_MAT(ctx, *m, rows, old.cols);
    fsi_mat_copy(old, fsi_rows(*m, 0, old.rows));
    return FSI_OK;
}

static fsi_status first_guess(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                              const fsi_candidate *candidate, fsi_readout_fit **out)
{
    const fsi_readout_setup *setup = candidate->family->setup;
    FSI_TRY(setup->start(ctx, window, data, candidate, out));
    FSI_TRY(grow_rows(ctx, window->data.count, &(*out)->starts));
    FSI_TRY(grow_rows(ctx, window->data.count, &(*out)->detunings));
    return data->n_parameters > 0 ? fsi_add_trends(ctx, data, window->dependence, *out) : FSI_OK;
}

/* Each series runs with its own detuning, since it is the form of the model that is judged here. */
static fsi_status measure_detuned(fsi_ctx *ctx, const fsi_window *window,
                                  const fsi_readout_fit *fitted, const fsi_readout *tuned,
                                  fsi_mat starts, fsi_misfit *out)
{
    const long count = fitted_series(&window->data);
    fsi_readout *model;
    FSI_NEW(ctx, model, 1);
    *out = (fsi_misfit){0};
    for (long s = 0; s < count; s++) {
        fsi_dataset all = window->problem->data, head = window->data;
        fsi_misfit misfit;
        *model = *tuned;
        fsi_detune(fitted, s, model);
        const fsi_dynamics detuned = fsi_readout_dynamics(model);
        head.series += s;
        while (all.series->x.a != head.series->x.a)
            all.series++;
        all.count = head.count = 1;
        FSI_TRY(fsi_misfit_of(ctx, &all, &head, NULL, &detuned, fsi_rows(starts, s, 1), &misfit));
        out->fitted += misfit.fitted / (double)count;
        out->held_back += misfit.held_back / (double)count;
    }
    return FSI_OK;
}

static fsi_status measure(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                          fsi_misfit *out)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_readout *model;
    fsi_mat starts;
    FSI_TRY(read_out(ctx, window, fitted, false, &model, &starts));
    const fsi_dynamics bare = fsi_readout_dynamics(model);
    FSI_TRY(
        window->problem->varied.count > 0
            ? measure_detuned(ctx, window, fitted, model, starts, out)
            : fsi_misfit_of(ctx, &window->problem->data, &window->data, NULL, &bare, starts, out));
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* A settled cycle may start at any phase, so a readout with trends could turn from run to run and
 * pass near 0 between them. Its runs are aligned to one readout first. */
static fsi_status fit_in_phase(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                               fsi_fit_budget budget, fsi_readout_fit *fitted)
{
    fsi_readout *model = &fitted->model;
    const bool aligns = fitted->is_on_cycle && data->n_parameters > 0;
    while (aligns && model->features[model->n_features - 1].factor == FSI_PARAMETER)
        model->n_features--;
    FSI_TRY(fsi_fit_by_projection(ctx, data, budget, fitted));
    if (aligns)
        fsi_add_trend_features(fitted, data, window->dependence.of_readout);
    return FSI_OK;
}

static fsi_status fit(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out)
{
    fsi_fit_budget budget = earlier ? converging : ranking;
    fsi_dataset data;
    fsi_readout_fit *fitted;
    budget.iterations = fsi_int_or(window->problem->options, OPT_ITERATIONS, budget.iterations);
    FSI_TRY(first_series(ctx, &window->shape, &data));
    FSI_TRY(earlier ? fsi_readout_fit_clone(ctx, earlier->fit, &fitted)
                    : first_guess(ctx, window, &data, candidate, &fitted));
    if (data.n_inputs > 0)
        cut_to_budget(fitted, budget, &data);
    if (window->problem->shares_start && !fitted->shares_start) {
        if (data.n_inputs == 0)
            FSI_TRY(fsi_fit_by_projection(ctx, &data, aligning, fitted));
        FSI_TRY(fsi_share_start(ctx, &data, fitted));
    }
    FSI_TRY(fit_in_phase(ctx, window, &data, budget, fitted));
    if (window->data.count > data.count && !fitted->shares_start)
        FSI_TRY(start_the_rest(ctx, window, fitted));
    const double reach =
        fmax(FSI_MAX_AMPLITUDE, fsi_largest_amplitude(fitted, &window->data, 0, fitted->model.p));
    fitted->model.level = headroom * reach * reach / 2;
    *out = (fsi_trial){.fit = fitted,
                       .n_weights = fsi_count_unknowns(fitted) + fitted->model.n_features * data.l};
    return measure(ctx, window, fitted, &out->misfit);
}

static fsi_status finish(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         const fsi_trial *trial, fsi_fit_result *out)
{
    const fsi_readout_fit *fitted = trial->fit;
    FSI_TRY(make_model(ctx, window, fitted, out));
    FSI_GOT(out->description = candidate->family->describe(ctx, candidate));
    if (out->dynamics.n_parameters > 0)
        FSI_GOT(out->description = fsi_format(
                    ctx, "%s; rates of degree %d and a readout of degree %d in the %sparameters",
                    out->description, window->dependence.of_rates, window->dependence.of_readout,
                    window->dependence.is_logarithmic ? "logarithms of the " : ""));
    return FSI_OK;
}

const fsi_fitter fsi_readout_fitter = {fit, finish, .is_readout = true};
