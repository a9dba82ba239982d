/* The constant family, for a known energy: R is constant, as published, and lies in the leading POD
 * modes of the displacements. */
#include "rom/dissipative/families/velocity_start.h"

/* On points, a close fit forecasts worse than a loose one. */
static const double strong_ridge = 1e-3, weak_ridge = 1e-6;

typedef struct {
    long modes; /* and as many latent variables */
    double ridge;
} constant_form;

static void propose_form(fsi_candidate_list *list, constant_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = form.modes,
                                      .key = {(double)form.modes, 0, 0, form.ridge}});
}

static fsi_status propose(fsi_candidate_list *list)
{
    const fsi_problem *problem = list->window->problem;
    const long sizes[] = {1, 2, 3, 4, 6, 8, list->asked};
    if (fsi_force_is_learned(problem) || !fsi_allows_constant_coupling(problem))
        return FSI_OK;
    for (long k = 0; k < FSI_COUNT(sizes); k++) {
        if (sizes[k] > list->window->modes.rows)
            continue;
        propose_form(list, (constant_form){sizes[k], strong_ridge});
        if (!problem->is_points)
            propose_form(list, (constant_form){sizes[k], weak_ridge});
    }
    return FSI_OK;
}

static fsi_mat directions_of(const fsi_window *window, const fsi_candidate *candidate)
{
    const constant_form *form = candidate->form;
    return fsi_rows(window->modes, 0, fsi_min(form->modes, window->modes.rows));
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const constant_form *form = candidate->form;
    FSI_TRY(fsi_dissipative_new(ctx, form->modes, window->data.l, &fitted->model));
    fitted->model.energy = window->problem->energy;
    return fsi_start_from_velocity(ctx, &window->data, directions_of(window, candidate),
                                   window->problem->at_rest, fitted);
}

static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_dissipative *model, fsi_fit_plan *plan)
{
    const constant_form *form = candidate->form;
    plan->ridge = form->ridge;
    plan->horizon = fsi_velocity_horizon(window);
    return fsi_all_unknowns(ctx, model, directions_of(window, candidate), &plan->unknowns);
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const constant_form *form = candidate->form;
    return fsi_format(ctx, "constant coupling in %ld POD modes", form->modes);
}

const fsi_family fsi_constant_family = {
    .round = FSI_SLOW_ROUND,
    .name = "constant",
    .fitter = &fsi_dissipative_fitter,
    .setup = &(const fsi_dissipative_setup){.start = start, .plan = make_plan},
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
