/* The flow family, for points in a plane: R(x) is made of divergence-free fields. */
#include "rom/dissipative/families/leak_rate.h"
#include "rom/dissipative/families/velocity_start.h"
#include "shared/data/outline.h"

enum { REST_LENGTH = 3 }; /* the column of a spring's table */
/* A degree of the stream functions takes this many components to determine. */
enum { COMPONENTS_PER_DEGREE = 8, MIN_DEGREE = 2, MAX_DEGREE = 6, MAX_SIZE = 12 };
static const double ridge = 1e-3;
static const double polygon_area_change = 3e-3; /* more than this is a leak */

typedef struct {
    long p;
    long stream_degree; /* of the stream functions */
    bool has_leak;
    bool has_own_springs; /* along the outline, to stand in for an unknown force */
    bool has_rest_length; /* of those springs */
} flow_form;

static void propose_form(fsi_candidate_list *list, flow_form form)
{
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = form.p,
                                      .key = {(double)form.p, (double)form.stream_degree,
                                              form.has_leak + 2 * form.has_rest_length, ridge}});
}

static bool suits(const fsi_problem *problem)
{
    const bool is_asked_for = !fsi_allows_constant_coupling(problem),
               is_allowed = fsi_is(problem->options, OPT_COUPLING, "auto") &&
                            fsi_allows_damping(problem, false);
    return is_asked_for || (is_allowed && problem->is_points && !fsi_force_is_identity(problem) &&
                            problem->data.l >= COMPONENTS_PER_DEGREE);
}

static fsi_status needs_leak(fsi_ctx *ctx, const fsi_problem *problem, bool *needed)
{
    fsi_leak leak;
    FSI_TRY(fsi_estimate_leak(ctx, &problem->data, &problem->energy, problem->at_rest, &leak));
    *needed = fsi_is(problem->options, OPT_LEAK, "auto")
                  ? leak.area_change > polygon_area_change
                  : fsi_is(problem->options, OPT_LEAK, "yes");
    return FSI_OK;
}

static fsi_status propose(fsi_candidate_list *list)
{
    const fsi_problem *problem = list->window->problem;
    const long sizes[] = {2, 4, 6, problem->data.count > 1 ? 8 : 0, list->asked};
    const long degree =
        fsi_max(MIN_DEGREE, fsi_min(MAX_DEGREE, problem->data.l / COMPONENTS_PER_DEGREE));
    bool leaks;
    if (!suits(problem))
        return FSI_OK;
    FSI_TRY(needs_leak(list->ctx, problem, &leaks));
    for (long k = 0; k < FSI_COUNT(sizes); k++) {
        flow_form form = {sizes[k], degree, .has_leak = leaks,
                          .has_own_springs = fsi_force_is_learned(problem)};
        if (sizes[k] > fsi_min(MAX_SIZE, fsi_flow_field_count(degree)))
            continue;
        propose_form(list, form);
        form.has_rest_length = true;
        if (form.has_own_springs)
            propose_form(list, form);
    }
    return FSI_OK;
}

/* Unit springs along the outline of the first sample, whose rest length is 0 or the shortest. */
static fsi_status springs_along(fsi_ctx *ctx, long n, const double *x, bool has_rest_length,
                                fsi_energy *out)
{
    fsi_outline outline;
    fsi_mat table;
    double shortest = INFINITY;
    FSI_TRY(fsi_outline_of(ctx, n, x, &outline));
    FSI_NEW_MAT(ctx, table, n, fsi_spring_law.columns);
    table.rows = 0;
    for (const fsi_chain *chain = outline.chains; chain < outline.chains + outline.n_chains;
         chain++)
        for (long k = 0; k < fsi_chain_edges(chain); k++) {
            const long a = fsi_chain_point(chain, k), b = fsi_chain_point(chain, k + 1);
            shortest = fmin(shortest, hypot(x[2 * b] - x[2 * a], x[2 * b + 1] - x[2 * a + 1]));
            fsi_copy(table.cols, (double[]){(double)a, (double)b, 1, 0, 1},
                     fsi_row(table, table.rows++));
        }
    for (long i = 0; has_rest_length && i < table.rows; i++)
        FSI_AT(table, i, REST_LENGTH) = shortest;
    *out = fsi_energy_of(&fsi_spring_law, table, 2 * n);
    return table.rows > 0 ? FSI_OK : FSI_FAIL(ctx, "the points trace no curve");
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const flow_form *form = candidate->form;
    const fsi_dataset *data = &window->data;
    fsi_dissipative *model = &fitted->model;
    fsi_mat directions;
    FSI_TRY(fsi_flow_coupled_new(ctx, form->p, data->l, form->stream_degree, model));
    FSI_TRY(fsi_add_weight(ctx, model, FSI_W_leak));
    model->energy = window->problem->energy;
    if (form->has_own_springs)
        FSI_TRY(springs_along(ctx, data->l / 2, data->series->x.a, form->has_rest_length,
                              &model->energy));
    FSI_TRY(fsi_flow_directions(ctx, data, model, &directions));
    return fsi_start_from_velocity(ctx, data, directions, window->problem->at_rest, fitted);
}

static fsi_status make_plan(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                            fsi_dissipative *model, fsi_fit_plan *plan)
{
    const flow_form *form = candidate->form;
    fsi_mat directions;
    plan->ridge = ridge;
    plan->horizon = fsi_velocity_horizon(window);
    FSI_TRY(fsi_flow_directions(ctx, &window->data, model, &directions));
    FSI_TRY(fsi_all_unknowns(ctx, model, directions, &plan->unknowns));
    if (form->has_leak)
        fsi_add_unknown_row(&plan->unknowns, model, FSI_W_leak, 0);
    return FSI_OK;
}

/* The area shows the leak better than the positions do. */
static fsi_status raise_leak(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                             fsi_dissipative_fit *finished)
{
    const flow_form *form = candidate->form;
    const fsi_dissipative *model = &finished->model;
    fsi_leak leak;
    if (!form->has_leak)
        return FSI_OK;
    FSI_TRY(fsi_estimate_leak(ctx, &window->data, &model->energy, window->problem->at_rest, &leak));
    model->leak.a[0] = fmax(model->leak.a[0], leak.gamma);
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const flow_form *form = candidate->form;
    return fsi_format(ctx, "flow coupling of degree %ld%s%s", form->stream_degree,
                      form->has_leak ? " with leak" : "",
                      form->has_own_springs ? ", on springs along the outline" : "");
}

/* Constant coupling on points drifts off later in ways that a short held-back end does not show, so
 * it has to be twice as good. */
const fsi_family fsi_flow_family = {
    .round = FSI_SLOW_ROUND,
    .name = "flow",
    .fitter = &fsi_dissipative_fitter,
    .setup =
        &(const fsi_dissipative_setup){.start = start, .plan = make_plan, .finish = raise_leak},
    .score_factor = 0.5,
    .propose = propose,
    .describe = describe,
};
