#include "rom/dissipative/fitter/fitter.h"

#include "rom/dissipative/fitter/refine.h"
#include "rom/dissipative/step/method.h"
#include "rom/fit/prior.h"
#include "rom/forecast/known_starts.h"
#include "shared/energy/learned.h"

/* Candidates need only be ranked, so only the chosen one may be worth converging fully. */
enum { USUAL_ITERATIONS = 25, FINAL_ITERATIONS = 100 };
static const double usual_tolerance = 1e-3, final_tolerance = 1e-5;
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

static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_dissipative *model, bool is_refit, fsi_fit_plan *plan)
{
    const fsi_dissipative_setup *setup = setup_of(candidate);
    const fsi_problem *problem = window->problem;
    const bool is_final = is_refit && setup->converges_fully;
    *plan = (fsi_fit_plan){.own = problem->at_rest ? 0 : model->p,
                           .horizon = fmax(first_periods * window->hankel.period, min_first_steps),
                           .iterations = fsi_int_or(problem->options, OPT_ITERATIONS,
                                                    is_final ? FINAL_ITERATIONS : USUAL_ITERATIONS),
                           .tolerance = is_final ? final_tolerance : usual_tolerance,
                           .abandon_above = loss_bound(window, candidate)};
    if (setup->fits_first_samples)
        plan->own = model->p + (fsi_force_is_learned(problem) ? model->l : 0);
    if (setup->is_reduced) {
        fsi_mat identity;
        FSI_NEW_MAT(ctx, identity, model->l, model->l);
        fsi_mat_shift(identity, 1);
        FSI_TRY(fsi_all_unknowns(ctx, model, identity, &plan->unknowns));
    }
    if (setup->plan)
        FSI_TRY(setup->plan(ctx, window, candidate, model, plan));
    if (is_refit)
        plan->horizon = fsi_dataset_span(data_of(window, candidate));
    if (setup->is_reduced && work_of_an_iteration(&window->reduced, model, plan) > iteration_budget)
        plan->iterations = 0;
    return FSI_OK;
}

static fsi_status fit(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                      const fsi_trial *earlier, fsi_trial *out)
{
    dissipative_trial *own;
    FSI_NEW(ctx, own, 1);
    const dissipative_trial *before = earlier ? earlier->fit : NULL;
    FSI_TRY(before ? fsi_dissipative_fit_clone(ctx, &before->fitted, &own->fitted)
                   : setup_of(candidate)->start(ctx, window, candidate, &own->fitted));
    FSI_TRY(make_plan(ctx, window, candidate, &own->fitted.model, before != NULL, &own->plan));
    FSI_TRY(fsi_refine(ctx, data_of(window, candidate), &own->plan, &own->fitted));
    *out = (fsi_trial){.fit = own, .n_weights = own->plan.unknowns.count};
    const fsi_dynamics bare = fsi_dissipative_dynamics(&own->fitted.model);
    return fsi_misfit_of(ctx, &window->problem->data, &window->data,
                         setup_of(candidate)->is_reduced ? window->reduction : NULL, &bare,
                         own->fitted.starts, &out->misfit);
}

/* The prior covers x only where first samples were fitted, as noisy ones are. */
static fsi_status record_starts(fsi_ctx *ctx, const fsi_dataset *data, long own,
                                fsi_dissipative_fit *fitted)
{
    const fsi_dissipative *model = &fitted->model;
    const fsi_dynamics bare = fsi_dissipative_dynamics(model);
    fsi_mat_zero(model->z_initial);
    for (long s = 0; s < data->count; s++)
        fsi_axpy(model->p, 1 / (double)data->count, fsi_row(fitted->starts, s), model->z_initial.a);
    return fsi_find_prior(ctx, data, &bare, fitted->starts, fsi_max(model->p, own), &fitted->prior);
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

/* Restate a fit of the POD coordinates in x. A first sample that was not fitted stays as it was
 * measured, with what the POD dropped of it. */
static fsi_status lift(fsi_ctx *ctx, const fsi_window *window, bool x_was_fitted,
                       fsi_dissipative_fit *fitted)
{
    const fsi_reduction *reduction = window->reduction;
    fsi_dissipative *model = &fitted->model;
    FSI_TRY(fsi_lift_rows(ctx, reduction, model->p, true, &fitted->starts));
    for (long s = 0; !x_was_fitted && s < window->data.count; s++)
        fsi_copy(window->data.l, window->data.series[s].x.a, fsi_row(fitted->starts, s) + model->p);
    FSI_TRY(fsi_lift_rows(ctx, reduction, 0, false, &model->R));
    FSI_TRY(fsi_lift_rows(ctx, reduction, 0, true, &model->x_initial));
    if (x_was_fitted) {
        FSI_TRY(fsi_lift_rows(ctx, reduction, model->p, false, &fitted->prior.root));
        FSI_TRY(fsi_lift_point(ctx, reduction, model->p, &fitted->prior.mean));
    }
    model->l = model->energy.n_dof = window->data.l;
    return fsi_has_learned_energy(model) ? lift_energy(ctx, reduction, &model->energy) : FSI_OK;
}

static fsi_status pad_as_asked(fsi_ctx *ctx, const fsi_problem *problem,
                               fsi_dissipative_fit *finished)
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
    const fsi_fit_plan *plan = &own->plan;
    const fsi_dissipative_setup *setup = setup_of(candidate);
    const fsi_problem *problem = window->problem;
    fsi_dissipative_fit *finished;
    FSI_NEW(ctx, finished, 1);
    fsi_dissipative *model = &finished->model;
    FSI_TRY(fsi_dissipative_fit_clone(ctx, &own->fitted, finished));
    FSI_TRY(record_starts(ctx, data_of(window, candidate), plan->own, finished));
    if (setup->is_reduced)
        FSI_TRY(lift(ctx, window, plan->own > model->p, finished));
    fsi_copy(model->l, window->data.series->x.a, model->x_initial.a);
    if (!fsi_force_is_learned(problem))
        model->energy = problem->energy;
    if (setup->finish)
        FSI_TRY(setup->finish(ctx, window, candidate, finished));
    const long used = model->p;
    FSI_TRY(pad_as_asked(ctx, problem, finished));
    *out = (fsi_fit_result){fsi_dissipative_dynamics(model), .losses = finished->losses,
                            .idle = model->p - used};
    out->dynamics.prior = finished->prior;
    FSI_GOT(out->description = candidate->family->describe(ctx, candidate));
    return fsi_remember_starts(ctx, &window->data, &finished->starts, &out->dynamics);
}

const fsi_fitter fsi_dissipative_fitter = {fit, finish, .is_readout = false};
