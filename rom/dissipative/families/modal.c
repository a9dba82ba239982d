/* The modal family, for measurements: an identified system with stable poles, whose energy is
 * shared among its modes, and may then become nonlinear. */
#include "rom/dissipative/families/realisation.h"
#include "rom/dissipative/fitter/fitter.h"
#include "rom/fit/modes.h"
#include "shared/numerics/decompose.h"

enum { FEW_COLUMNS = 4, MAX_NONLINEAR_COLUMNS = 6, USUAL_MAX_ORDER = 8, SMALL_ORDER = 4 };
static const double fast_rate = 30;       /* 1/steps; moderate, since it is refined anyway */
static const double idle_decay = 0.5;     /* 1/steps, of a direction that no mode moves */
static const double min_reach = 1e-4;     /* squared, of one that they do */
static const double typical_energy = 0.5; /* the data reach about |y| = 1 */

typedef struct {
    long order;              /* of the Hankel fit */
    long energy_degree;      /* of its polynomials; 0 for a quadratic energy */
    bool has_fast_variables; /* they stand in for a term from x straight to x'; see realisation.h */
    bool has_state_damping;
} modal_form;

static void propose_form(fsi_candidate_list *list, modal_form form)
{
    const long l = list->window->reduced.l,
               p = fsi_max(form.order, l) - (form.has_fast_variables ? 0 : l);
    fsi_propose(list,
                (fsi_candidate){list->family, &form, sizeof form, .p = p,
                                .key = {(double)form.order, (double)form.energy_degree,
                                        form.has_fast_variables + 2 * form.has_state_damping}});
}

/* Scale the energy so that the data reach about |y| = 1, where its polynomials are resolved. */
static void normalise(const fsi_dataset *data, fsi_linear_dissipative *out)
{
    double largest = 1e-100;
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k++)
            for (long i = 0; i < data->l; i++) {
                const double *row = fsi_row(out->root, i);
                largest = fmax(largest, fabs(fsi_dot(data->l, row, fsi_row(series->x, k)) -
                                             fsi_dot(data->l, row, out->rest)));
            }
    fsi_mat_add(1 / largest, out->root, 0, out->root);
    fsi_mat_add(1 / largest, out->starts, 0, out->starts);
}

static fsi_status modal_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                               fsi_linear_dissipative *out)
{
    const long l = hankel->data->l;
    fsi_modes modes;
    fsi_mat first, C, A, basis, hidden, gram;
    fsi_svd svd;
    FSI_TRY(fsi_find_modes(ctx, hankel, order, &modes));
    FSI_TRY(fsi_modal_states(ctx, &modes, hankel->first, &first));
    /* Directions of x that no mode moves get a variable that only decays. */
    FSI_NEW_MAT(ctx, gram, l, l);
    fsi_gemm(1, modes.C, fsi_t(modes.C), 0, gram);
    FSI_TRY(fsi_svd_of(ctx, gram, &svd));
    const long reached = fsi_svd_rank(&svd, min_reach), n = order + l - reached;
    FSI_NEW_MAT(ctx, C, l, n);
    FSI_NEW_MAT(ctx, A, n, n);
    fsi_mat_copy(modes.C, fsi_cols(C, 0, order));
    fsi_mat_add(0.5 * sqrt(svd.s[0]), fsi_cols(svd.U, reached, l - reached), 0,
                fsi_cols(C, order, l - reached));
    fsi_mat_shift(A, -idle_decay);
    fsi_mat_copy(modes.A, fsi_submatrix(A, 0, 0, order, order));
    /* An orthogonal basis whose first l vectors span the rows of C. */
    fsi_gemm(1, C, fsi_t(C), 0, gram);
    FSI_TRY(fsi_symmetric_power(ctx, gram, -0.5, 1e-14, &out->root));
    FSI_TRY(fsi_null_space(ctx, C, &hidden));
    FSI_NEW_MAT(ctx, basis, n, n);
    fsi_gemm(1, fsi_t(C), out->root, 0, fsi_cols(basis, 0, l));
    fsi_mat_copy(hidden, fsi_cols(basis, l, n - l));
    FSI_TRY(fsi_product(ctx, A, basis, &A));
    FSI_TRY(fsi_product(ctx, fsi_t(basis), A, &out->A));
    FSI_TRY(fsi_product(ctx, first, fsi_rows(basis, 0, order), &out->starts));
    FSI_NEW(ctx, out->rest, l);
    fsi_gemv(1, modes.system.C, modes.system.rest, 0, out->rest);
    normalise(hankel->data, out);
    return FSI_OK;
}

/* The polynomials have a term for each mixture of columns, so more columns get lower degrees. */
static void propose_nonlinear(fsi_candidate_list *list, long order, bool fast)
{
    const fsi_problem *problem = list->window->problem;
    const long l = list->window->reduced.l;
    const long low = l == 1 ? 3 : 2, high = l == 1 ? 6 : l == 2 ? 4 : low;
    for (int by_state = 0; by_state < 2 && l <= MAX_NONLINEAR_COLUMNS; by_state++) {
        if (!fsi_allows_damping(problem, by_state))
            continue;
        propose_form(list, (modal_form){order, low, fast, by_state});
        propose_form(list, (modal_form){order, high, fast, by_state});
    }
    if (fsi_allows_damping(problem, true))
        propose_form(list,
                     (modal_form){order, .has_fast_variables = fast, .has_state_damping = true});
}

/* Nonlinear terms are tried on the smaller systems only: with more modes, the data cannot tell a
 * harmonic from a mode of its own. */
static void propose_variants(fsi_candidate_list *list, long order, bool fast)
{
    const fsi_problem *problem = list->window->problem;
    if (!fsi_force_is_learned(problem) || fsi_allows_damping(problem, false))
        propose_form(list, (modal_form){order, .has_fast_variables = fast});
    if (fsi_force_is_learned(problem) && order <= fsi_max(SMALL_ORDER, list->window->reduced.l + 1))
        propose_nonlinear(list, order, fast);
}

static void propose_order(fsi_candidate_list *list, long order)
{
    const long l = list->window->reduced.l;
    const bool is_too_large =
                   order > list->window->hankel.rank || order > fsi_max(USUAL_MAX_ORDER, 2 * l),
               drops_a_column = order < l && l <= FEW_COLUMNS;
    /* Without the direct term every column needs a velocity of its own. With it, few more states
     * than columns do, as when both a position and its velocity are measured. */
    const bool can_do_without_direct_term = order >= 2 * l,
               may_need_direct_term = l > 1 && order <= l + 3 &&
                                      !(list->window->problem->allows_readout &&
                                        fsi_readout_may_decay(list->window->problem));
    if (is_too_large || drops_a_column)
        return;
    if (can_do_without_direct_term)
        propose_variants(list, order, false);
    if (may_need_direct_term)
        propose_variants(list, order, true);
}

static fsi_status propose(fsi_candidate_list *list)
{
    const fsi_problem *problem = list->window->problem;
    const long l = list->window->reduced.l, orders[] = {2, 4, 6, 8, 12, 16, 24, l + l % 2, 2 * l};
    const bool suits =
        fsi_force_is_learned(problem) || (fsi_force_is_identity(problem) && !problem->at_rest);
    for (long k = 0; suits && fsi_allows_constant_coupling(problem) && k < FSI_COUNT(orders); k++)
        propose_order(list, orders[k]);
    return FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const modal_form *form = candidate->form;
    fsi_dissipative *model = &fitted->model;
    fsi_linear_dissipative system;
    FSI_TRY(modal_system(ctx, &window->hankel, fsi_min(form->order, window->hankel.rank), &system));
    FSI_TRY(fsi_realise(ctx, &system, form->has_fast_variables ? fast_rate : 0, fitted));
    if (fsi_force_is_identity(window->problem)) {
        fsi_take_identity_energy(fitted);
        return FSI_OK;
    }
    model->damping_energy = typical_energy;
    if (form->has_state_damping)
        FSI_TRY(fsi_add_weight(ctx, model, FSI_W_damping));
    return fsi_add_polynomials(ctx, form->energy_degree, model);
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const modal_form *form = candidate->form;
    return fsi_format(ctx, "refined Hankel fit of order %ld, %s energy, %s damping", form->order,
                      form->energy_degree ? "nonlinear" : "quadratic",
                      form->has_state_damping ? "state-dependent" : "constant");
}

const fsi_family fsi_modal_family = {
    .round = FSI_LATER_ROUND,
    .name = "modal",
    .fitter = &fsi_dissipative_fitter,
    .setup = &(const fsi_dissipative_setup){.is_reduced = true,
                                            .start = start,
                                            .fits_first_samples = true,
                                            .converges_fully = true},
    .refits_afresh = true,
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
