#include "rom/dissipative/fitter/fitter.h"

#include "rom/dissipative/fitter/refine.h"
#include "rom/dissipative/step/method.h"
#include "rom/fit/prior.h"
#include "rom/forecast/known_starts.h"
#include "shared/energy/learned.h"

/* Candidates need only be ranked, so they are not fully converged. */
enum { USUAL_ITERATIONS = 25 };
static const double usual_tolerance = 1e-3;
/* The first horizon of a model that starts from a Hankel fit, which keeps its phase that long. */
static const double first_periods = 4, min_first_steps = 60;
/* Floating-point operations for one iteration, beyond which such a model is not refined.
 * Counting work instead of time keeps results the same on every machine. It is counted for a record
 * of ordinary length, so that a longer one is fitted alike. */
static const double iteration_budget = 1.5e9, ordinary_samples = 1000;

typedef struct {
    fsi_dissipative_fit fitted;
    fsi_fit_plan plan;
} dissipative_trial;

fsi_status fsi_all_unknowns(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            fsi_unknowns *out)
{
    FSI_TRY(fsi_unknowns_new(ctx, model, directions, out));
    for (long i = 0; i < model->p; i++)
        for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++)
            if (fsi_weight_specs[id].rows == FSI_LATENT && id != FSI_W_z_initial)
                fsi_add_unknown_row(out, model, id, i);
    fsi_add_unknown_row(out, model, FSI_W_energy, 0);
    return FSI_OK;
}

fsi_status fsi_all_directions(fsi_ctx *ctx, long l, fsi_mat *directions)
{
    FSI_NEW_MAT(ctx, *directions, l, l);
    fsi_mat_shift(*directions, 1);
    return FSI_OK;
}

static const fsi_dissipative_setup *setup_of(const fsi_candidate *candidate)
{
    return candidate->family->setup;
}

static const fsi_dataset *data_of(const fsi_window *window, const fsi_candidate *candidate)
{
    return setup_of(candidate)->is_reduced ? &window->reduced : &window->data;
}

static double work_of_an_iteration(const fsi_dataset *data, const fsi_dissipative *model,
                                   const fsi_fit_plan *plan)
{
    const double columns = (double)(plan->unknowns.count + plan->own),
                 samples = fmin((double)fsi_dataset_size(data), ordinary_samples);
    return samples * columns * (double)(model->p + model->l) * (columns + 2 * (double)model->p);
}

/* The window's bound, as a mean square in the units of the fit. */
static double loss_bound(const fsi_window *window, const fsi_candidate *candidate)
{
    const double unit = setup_of(candidate)->is_reduced ? window->reduction->unit : 1;
    return pow(window->abandon_above / (candidate->family->score_factor * unit), 2);
}

static fsi_status refine(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         bool is_refit, fsi_dissipative_fit *fitted, fsi_fit_plan *plan)
{
    const fsi_dissipative_setup *setup = setup_of(candidate);
    const fsi_dataset *data = data_of(window, candidate);
    if (!is_refit) {
        *fitted = (fsi_dissipative_fit){0};
        FSI_TRY(setup->start(ctx, window, candidate, fitted));
    }
    *plan = (fsi_fit_plan){.own = window->problem->at_rest ? 0 : fitted->model.p,
                           .horizon = fmax(first_periods * window->hankel.period, min_first_steps),
                           .iterations = USUAL_ITERATIONS,
                           .tolerance = usual_tolerance,
                           .abandon_above = loss_bound(window, candidate)};
    FSI_TRY(setup->plan(ctx, window, candidate, &fitted->model, is_refit, plan));
    plan->iterations = fsi_int_or(window->problem->options, OPT_ITERATIONS, plan->iterations);
    if (is_refit)
        plan->horizon = fsi_dataset_span(data);
    if (setup->is_reduced && work_of_an_iteration(data, &fitted->model, plan) > iteration_budget)
        plan->iterations = 0;
    return fsi_refine(ctx, data, plan, fitted);
}

static fsi_status fit(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out)
{
    dissipative_trial *own;
    FSI_NEW(ctx, own, 1);
    if (earlier)
        FSI_TRY(fsi_dissipative_fit_clone(ctx, &((const dissipative_trial *)earlier->fit)->fitted,
                                          &own->fitted));
    FSI_TRY(refine(ctx, window, candidate, earlier != NULL, &own->fitted, &own->plan));
    *out = (fsi_trial){.fit = own, .n_weights = own->plan.unknowns.count};
    const fsi_dynamics bare = fsi_dissipative_dynamics(&own->fitted.model);
    return fsi_misfit_of(ctx, &window->problem->data, &window->data,
                         setup_of(candidate)->is_reduced ? window->reduction : NULL, &bare,
                         own->fitted.starts, &out->misfit);
}

/* The prior covers x only where first samples were fitted, as noisy ones are. */
static fsi_status record_starts(fsi_ctx *ctx, const fsi_dataset *data,
                                const fsi_dissipative_fit *fitted, long own, fsi_finished *finished)
{
    const fsi_dissipative *model = &finished->model;
    const fsi_dynamics bare = fsi_dissipative_dynamics(model);
    FSI_CLONE_MAT(ctx, finished->starts, fitted->starts);
    fsi_mat_zero(model->z_initial);
    for (long s = 0; s < data->count; s++)
        fsi_axpy(model->p, 1 / (double)data->count, fsi_row(fitted->starts, s), model->z_initial.a);
    return fsi_find_prior(ctx, data, &bare, fitted->starts, fsi_max(model->p, own),
                          &finished->prior);
}

static fsi_status lift_energy(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_energy *energy)
{
    fsi_learned old = fsi_learned_parts(energy->terms);
    FSI_TRY(fsi_learned_like(ctx, energy->terms, reduction->lift.cols, energy));
    const fsi_learned lifted = fsi_learned_parts(energy->terms);
    fsi_gemm(1, old.A, reduction->project, 0, lifted.A);
    FSI_TRY(fsi_lift_point(ctx, reduction, 0, &old.rest));
    fsi_copy(energy->n_dof, old.rest, lifted.rest);
    return FSI_OK;
}

/* Restate in x a model of q, and its prior. A learned energy moves with it. */
static fsi_status lift_model(fsi_ctx *ctx, const fsi_reduction *reduction, fsi_dissipative *model,
                             fsi_prior *prior)
{
    model->l = reduction->lift.cols;
    FSI_TRY(fsi_lift_rows(ctx, reduction, 0, false, &model->R));
    FSI_TRY(fsi_lift_rows(ctx, reduction, 0, true, &model->x_initial));
    if (prior->root.cols > model->p) {
        FSI_TRY(fsi_lift_rows(ctx, reduction, model->p, false, &prior->root));
        FSI_TRY(fsi_lift_point(ctx, reduction, model->p, &prior->mean));
    }
    if (fsi_has_learned_energy(model))
        return lift_energy(ctx, reduction, &model->energy);
    model->energy.n_dof = model->l;
    return FSI_OK;
}

/* A first sample that was not fitted stays as it was measured, with what the POD dropped of it. */
static fsi_status lift(fsi_ctx *ctx, const fsi_window *window, bool x_was_fitted,
                       fsi_finished *finished)
{
    const long p = finished->model.p;
    FSI_TRY(fsi_lift_rows(ctx, window->reduction, p, true, &finished->starts));
    for (long s = 0; !x_was_fitted && s < window->data.count; s++)
        fsi_copy(window->data.l, window->data.series[s].x.a, fsi_row(finished->starts, s) + p);
    return lift_model(ctx, window->reduction, &finished->model, &finished->prior);
}

static fsi_status pad_as_asked(fsi_ctx *ctx, const fsi_problem *problem, fsi_finished *finished)
{
    const long p = finished->model.p, asked = fsi_int(problem->options, OPT_LATENT);
    if (asked <= p)
        return FSI_OK;
    FSI_TRY(fsi_pad_prior(ctx, p, asked - p, &finished->prior));
    FSI_TRY(fsi_pad_states(ctx, p, asked - p, &finished->starts));
    return fsi_dissipative_pad(ctx, &finished->model, asked);
}

static fsi_status finish(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                         const fsi_trial *trial, fsi_fit_result *out)
{
    const dissipative_trial *own = trial->fit;
    const fsi_dissipative_fit *fitted = &own->fitted;
    const fsi_fit_plan *plan = &own->plan;
    const fsi_dissipative_setup *setup = setup_of(candidate);
    const fsi_problem *problem = window->problem;
    fsi_finished *finished;
    FSI_NEW(ctx, finished, 1);
    fsi_dissipative *model = &finished->model;
    FSI_TRY(fsi_dissipative_clone(ctx, &fitted->model, model));
    FSI_TRY(record_starts(ctx, data_of(window, candidate), fitted, plan->own, finished));
    if (setup->is_reduced)
        FSI_TRY(lift(ctx, window, plan->own > model->p, finished));
    fsi_copy(model->l, window->data.series->x.a, model->x_initial.a);
    if (!fsi_force_is_learned(problem))
        model->energy = problem->energy;
    if (setup->finish)
        FSI_TRY(setup->finish(ctx, window, candidate, finished));
    const long used = model->p;
    FSI_TRY(pad_as_asked(ctx, problem, finished));
    *out = (fsi_fit_result){fsi_dissipative_dynamics(model), .losses = fitted->losses,
                            .idle = model->p - used};
    out->dynamics.prior = finished->prior;
    FSI_GOT(out->description = candidate->family->describe(ctx, window, candidate));
    return fsi_remember_starts(ctx, &window->data, &finished->starts, &out->dynamics);
}

const fsi_fitter fsi_dissipative_fitter = {fit, finish, .is_readout = false};
