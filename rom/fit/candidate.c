#include "rom/fit/candidate.h"

#include "rom/families/start.h"
#include "rom/terms/fields.h"
#include "shared/data/outline.h"
#include "shared/energy/learned.h"
#include "shared/numerics/decompose.h"

/* Rates, in 1/steps, of the variables that stand in for a direct term: nearly exact where the start
 * must be, and moderate where it is refined anyway. */
static const double exact_rate = 1e4, refined_rate = 30;
/* Floating-point operations for one iteration, beyond which a start is left as it is. Counting
 * work instead of time keeps results the same on every machine. */
static const double iteration_budget = 1.5e9;

bool fsi_is_reduced(const fsi_candidate *candidate)
{
    return candidate->family < FSI_CONSTANT;
}

/* Unit springs along the outline of the first sample, at rest at length 0 or at the shortest edge.
 */
static fsi_status springs_along(fsi_ctx *ctx, long n, const double *x, bool slack, fsi_energy *out)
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
    for (long i = 0; slack && i < table.rows; i++)
        FSI_AT(table, i, 3) = shortest;
    *out = fsi_energy_of(&fsi_spring_law, table, 2 * n);
    return table.rows > 0 ? FSI_OK : FSI_FAIL(ctx, "the points trace no curve");
}

/* Replace the start's quadratic energy by the identity, whose rest is 0, or give it polynomials. */
static fsi_status set_energy(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                             fsi_fitted *fitted)
{
    fsi_model *model = &fitted->model;
    const fsi_learned quadratic = fsi_learned_parts(model->energy.terms);
    const long l = model->l;
    if (fsi_force_is_identity(w->problem)) {
        const double scale = fsi_mat_norm(quadratic.A) / sqrt((double)l);
        const fsi_mat z = fsi_cols(fitted->starts, 0, model->p);
        fsi_mat_add(scale, model->R, 0, model->R);
        fsi_mat_add(1 / scale, z, 0, z);
        model->energy = fsi_energy_of(&fsi_identity_law, (fsi_mat){0}, l);
        return FSI_OK;
    }
    FSI_TRY(fsi_learned_new(ctx, l, l, fsi_min(l, FSI_LEARNED_MAX_NONLINEAR), c->degree,
                            &model->energy));
    fsi_copy(l * (l + 1), quadratic.A.a, fsi_learned_parts(model->energy.terms).A.a);
    FSI_NEW_MAT(ctx, model->damping, c->state_damping ? model->p : 0, FSI_DAMPING_TERMS);
    model->damping_energy = 0.5; /* the data reach about |y| = 1 */
    return FSI_OK;
}

static fsi_status start_identified(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                                   fsi_fitted *fitted)
{
    const bool passive = c->family == FSI_PASSIVE;
    fsi_dissipative system;
    FSI_TRY((passive ? fsi_passive_system : fsi_modal_system)(
        ctx, &w->hankel, fsi_min(c->size, w->hankel.rank), &system));
    FSI_TRY(fsi_realise(ctx, &system, !c->fast ? 0 : passive ? exact_rate : refined_rate, fitted));
    FSI_TRY(set_energy(ctx, w, c, fitted));
    return passive ? fsi_starts_from_data(ctx, &w->reduced, fitted) : FSI_OK;
}

static fsi_status find_directions(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                                  fsi_model *model, fsi_mat *directions)
{
    if (c->family == FSI_FLOW)
        return fsi_flow_directions(ctx, &w->data, model, directions);
    if (c->family == FSI_CONSTANT) {
        *directions = fsi_rows(w->modes, 0, fsi_min(c->size, w->modes.rows));
        return FSI_OK;
    }
    FSI_NEW_MAT(ctx, *directions, model->l, model->l);
    fsi_mat_shift(*directions, 1);
    return FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                        fsi_fitted *fitted)
{
    if (c->family == FSI_FREE_MODES)
        return fsi_start_free_modes(ctx, &w->hankel, fsi_min(c->size, w->hankel.rank), fitted);
    if (c->family == FSI_PERIODIC)
        return fsi_start_periodic(ctx, &w->hankel, c->size, c->odd, fitted);
    if (fsi_is_reduced(c))
        return start_identified(ctx, w, c, fitted);
    const long l = w->data.l;
    fsi_model *model = &fitted->model;
    fsi_mat directions;
    FSI_TRY(fsi_model_new(ctx, c->size, l,
                          c->family == FSI_FLOW ? fsi_flow_field_count(c->degree) : l, model));
    model->flow_degree = c->degree;
    model->energy = w->problem->energy;
    if (model->energy.n_terms == 0)
        FSI_TRY(springs_along(ctx, l / 2, w->data.series->x.a, c->slack, &model->energy));
    FSI_TRY(find_directions(ctx, w, c, model, &directions));
    return fsi_start_from_velocity(ctx, &w->data, directions, w->problem->at_rest, fitted);
}

static void add(fsi_parameters *parameters, fsi_parameter_kind kind, long i, long j)
{
    parameters->list[parameters->count++] = (fsi_parameter){kind, i, j};
}

static fsi_status list_parameters(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                                  fsi_model *model, fsi_parameters *out)
{
    const bool learned = model->energy.n_terms > 0 && model->energy.terms->law == &fsi_learned_law;
    const bool keeps_blocks = c->family == FSI_FREE_MODES || c->family == FSI_PERIODIC;
    const long p = model->p,
               n_energy = learned ? fsi_learned_parameter_count(model->energy.terms) : 0;
    *out = (fsi_parameters){0};
    FSI_TRY(find_directions(ctx, w, c, model, &out->directions));
    FSI_NEW(ctx, out->list, p * (p + out->directions.rows + FSI_DAMPING_TERMS) + n_energy + 1);
    for (long i = 0; i < p; i++) {
        if (c->family != FSI_PERIODIC)
            add(out, FSI_FIT_D, i, 0);
        for (long j = 0; j < i && c->family != FSI_PERIODIC; j++)
            if (!keeps_blocks || FSI_AT(model->S, i, j) != 0)
                add(out, FSI_FIT_S, i, j);
        for (long j = 0; j < out->directions.rows; j++)
            add(out, FSI_FIT_R, i, j);
        for (long j = 0; c->state_damping && j < FSI_DAMPING_TERMS; j++)
            add(out, FSI_FIT_DAMPING, i, j);
    }
    for (long j = 0; j < n_energy; j++)
        add(out, FSI_FIT_ENERGY, 0, j);
    if (c->leak)
        add(out, FSI_FIT_LEAK, 0, 0);
    return FSI_OK;
}

fsi_status fsi_fit_candidate(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                             bool from_earlier, fsi_fitted *fitted, long *n_parameters)
{
    const fsi_dataset *data = fsi_is_reduced(c) ? &w->reduced : &w->data;
    const fsi_model *model = &fitted->model;
    const double span = fsi_dataset_span(data);
    fsi_fit_plan plan = {.ridge = c->ridge, .enough = 1e-3, .iterations = 25};
    if (from_earlier && c->family == FSI_MODAL) { /* the chosen model is worth converging */
        plan.enough = 1e-5;
        plan.iterations = 100;
    }
    plan.iterations = fsi_int_or(w->problem->options, OPT_ITERATIONS, plan.iterations);
    if (!from_earlier)
        FSI_TRY(start(ctx, w, c, fitted));
    FSI_TRY(list_parameters(ctx, w, c, &fitted->model, &plan.parameters));
    *n_parameters = plan.parameters.count;
    /* Measured first samples are noisy, so they are fitted too. */
    if (c->family == FSI_MODAL)
        plan.own = model->p + (w->problem->energy.n_terms == 0 ? model->l : 0);
    else if (c->family != FSI_PERIODIC && !w->problem->at_rest)
        plan.own = model->p;
    plan.horizon = from_earlier         ? span
                   : !fsi_is_reduced(c) ? fmin(span / 4, w->hankel.period)
                                        : fmax(4 * w->hankel.period, 60);
    /* The work is judged for a record of ordinary length, so that a longer one is fitted alike. */
    const double columns = (double)(plan.parameters.count + plan.own),
                 samples = fmin((double)fsi_dataset_size(data), 1000);
    const double work =
        samples * columns * (double)(model->p + model->l) * (columns + 2 * (double)model->p);
    if (fsi_is_reduced(c) && work > iteration_budget)
        plan.iterations = 0;
    return fsi_fit(ctx, data, &plan, fitted);
}

/* Free modes were fitted without a force. Scaling z up and R down leaves them as they are, while
 * the force that the finished model must have becomes too weak to disturb them. */
static fsi_status attach_energy(fsi_ctx *ctx, const fsi_window *w, fsi_model *model)
{
    double stiffness;
    model->energy = w->problem->energy;
    if (model->energy.n_terms == 0)
        FSI_TRY(fsi_reduced_energy(ctx, w->reduction, &model->energy));
    FSI_TRY(fsi_energy_stiffness(ctx, &model->energy, model->x_initial, &stiffness));
    const double weak = 1e-5 / fmax(1e-100, fsi_mat_norm(model->R) * sqrt(stiffness));
    fsi_mat_add(weak, model->R, 0, model->R);
    fsi_scale(model->p, 1 / weak, model->z_initial);
    fsi_scale(model->p, 1 / weak, model->prior_mean);
    fsi_scale(model->p * model->p, 1 / weak, model->prior.a);
    return FSI_OK;
}

static const char *describe(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c)
{
    const bool learned = w->problem->energy.n_terms == 0;
    switch (c->family) {
    case FSI_PASSIVE:
        return fsi_format(ctx, "passive form of a Hankel fit of order %ld", c->size);
    case FSI_MODAL:
        return fsi_format(ctx, "refined Hankel fit of order %ld, %s energy, %s damping", c->size,
                          c->degree ? "nonlinear" : "quadratic",
                          c->state_damping ? "state-dependent" : "constant");
    case FSI_FREE_MODES:
        return fsi_format(ctx, "%ld free modes, weakly coupled to the force", c->size);
    case FSI_PERIODIC:
        return fsi_format(ctx, "periodic orbit of %ld%s harmonics, weakly coupled to the force",
                          c->size, c->odd ? " odd" : "");
    case FSI_CONSTANT:
        return fsi_format(ctx, "constant coupling in %ld POD modes", c->size);
    default:
        return fsi_format(ctx, "flow coupling of degree %ld%s%s", c->degree,
                          c->leak ? " with leak" : "",
                          learned ? ", on springs along the outline" : "");
    }
}

fsi_status fsi_finish_candidate(fsi_ctx *ctx, const fsi_window *w, const fsi_candidate *c,
                                fsi_fitted *fitted)
{
    fsi_model *model = &fitted->model;
    const bool with_x = c->family == FSI_MODAL && w->problem->energy.n_terms == 0;
    FSI_TRY(fsi_set_prior(ctx, fsi_is_reduced(c) ? &w->reduced : &w->data, with_x, fitted));
    FSI_GOT(model->description = describe(ctx, w, c));
    fsi_leak leak = {0};
    if (c->leak)
        FSI_TRY(fsi_estimate_leak(ctx, &w->data, &model->energy, w->problem->at_rest, &leak));
    model->leak = fmax(model->leak, leak.gamma);
    if (!fsi_is_reduced(c))
        return FSI_OK;
    FSI_TRY(fsi_lift_model(ctx, w->reduction, model));
    fsi_copy(model->l, w->data.series->x.a, model->x_initial);
    if (model->energy.n_terms == 0)
        return attach_energy(ctx, w, model);
    if (w->problem->energy.n_terms > 0)
        model->energy = w->problem->energy;
    return FSI_OK;
}
