/* The constant family, for a known energy: the paper's model, with R in as many POD modes of the
 * displacements as there are latent variables. That number is a candidate's size. */
#include "rom/dissipative/families/velocity_start.h"

/* On points, a close fit forecasts worse than a loose one. */
static const double loose = 1e-3, tight = 1e-6;

extern const fsi_family fsi_constant_family;

static fsi_status offer(fsi_ctx *ctx, fsi_menu *menu)
{
    (void)ctx;
    const fsi_problem *problem = menu->window->problem;
    const long sizes[] = {1, 2, 3, 4, 6, 8, menu->asked};
    if (fsi_force_is_learned(problem) || !fsi_allows_constant_coupling(problem))
        return FSI_OK;
    for (long k = 0; k < FSI_COUNT(sizes); k++) {
        if (sizes[k] > menu->window->modes.rows)
            continue;
        fsi_offer(menu, (fsi_candidate){&fsi_constant_family, .size = sizes[k], .ridge = loose},
                  sizes[k]);
        if (!problem->is_points)
            fsi_offer(menu, (fsi_candidate){&fsi_constant_family, .size = sizes[k], .ridge = tight},
                      sizes[k]);
    }
    return FSI_OK;
}

static fsi_mat directions_of(const fsi_window *window, const fsi_candidate *candidate)
{
    return fsi_rows(window->modes, 0, fsi_min(candidate->size, window->modes.rows));
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_fitted *fitted)
{
    FSI_TRY(fsi_model_new(ctx, candidate->size, window->data.l, &fitted->model));
    fitted->model.energy = window->problem->energy;
    return fsi_start_from_velocity(ctx, &window->data, directions_of(window, candidate),
                                   window->problem->at_rest, fitted);
}

static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_model *model, bool is_refit, fsi_fit_plan *plan)
{
    (void)is_refit;
    plan->horizon = fsi_velocity_horizon(window);
    return fsi_free_all(ctx, model, directions_of(window, candidate), &plan->parameters);
}

static const char *describe(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate)
{
    (void)window;
    return fsi_format(ctx, "constant coupling in %ld POD modes", candidate->size);
}

static const fsi_direct_recipe recipe = {
    .start = start,
    .plan = make_plan,
};

const fsi_family fsi_constant_family = {
    .round = FSI_SLOW_ROUND,
    .name = "constant",
    .fitting = &fsi_direct_fitting,
    .recipe = &recipe,
    .handicap = 1,
    .offer = offer,
    .describe = describe,
};
