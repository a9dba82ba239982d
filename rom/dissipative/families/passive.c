/* The passive family, for series that start at rest: a dissipative form of an identified system.
 *
 * In coordinates where a series starts at (x, 0), the system is [[X, a], [b, W]]. It needs a metric
 * diag(I, P) in which it loses energy. By the positive-real lemma, P solves the Riccati equation
 *
 *     Fᵀ P + P F + P b Q⁻¹ bᵀ P + aᵀ Q⁻¹ a = 0,    Q = −(X + Xᵀ),    F = W + b Q⁻¹ a.
 *
 * Data are not exactly passive, so all poles are damped by the least shift that lets P exist. */
#include "rom/dissipative/families/realisation.h"
#include "rom/dissipative/fitter/fitter.h"
#include "shared/numerics/decompose.h"

enum { ORDERS = 10 };                /* that are tried, from 2l on */
static const double fast_rate = 1e4; /* 1/steps; the start must be nearly exact */
/* The shifts that are tried, in 1/steps. */
static const double min_shift = 1e-8, shift_growth = 3;
enum { SHIFTS = 16 };

typedef struct {
    long order;              /* of the Hankel fit */
    bool has_fast_variables; /* they stand in for a term from x straight to x'; see realisation.h */
} passive_form;

static void propose_form(fsi_candidate_list *list, passive_form form)
{
    const long p = form.order - (form.has_fast_variables ? 0 : list->window->reduced.l);
    fsi_propose(list, (fsi_candidate){list->family, &form, sizeof form, .p = p,
                                      .key = {(double)form.order, 0, form.has_fast_variables}});
}

/* The continuous system whose midpoint steps are those of A: 2 (A + I)⁻¹ (A − I). */
static fsi_status undo_midpoint(fsi_ctx *ctx, fsi_mat A, fsi_mat *out)
{
    fsi_mat plus;
    FSI_CLONE_MAT(ctx, plus, A);
    fsi_mat_shift(plus, 1);
    FSI_TRY(fsi_inverse(ctx, plus, out));
    fsi_scale(A.rows * A.cols, -4, out->a);
    fsi_mat_shift(*out, 2);
    return FSI_OK;
}

/* out = T⁻¹ A T */
static fsi_status change_basis(fsi_ctx *ctx, fsi_mat A, fsi_mat T, fsi_mat *out)
{
    FSI_TRY(fsi_product(ctx, A, T, &A));
    return fsi_left_divide(ctx, T, A, out);
}

/* The basis [B, null C], the latter balanced by the singular values to keep P well scaled. */
static fsi_status put_x_first(fsi_ctx *ctx, const fsi_hankel *hankel, const fsi_linear *system,
                              fsi_mat *out)
{
    const long n = system->A.rows, l = system->C.rows;
    fsi_mat B, C, hidden, T, A;
    FSI_TRY(fsi_hankel_gain(ctx, hankel, system, system->rest, &B));
    FSI_CLONE_MAT(ctx, C, system->C);
    for (long k = 0; k < l * n; k++)
        C.a[k] *= sqrt(hankel->sigma[k % n] / hankel->sigma[0]);
    FSI_TRY(fsi_null_space(ctx, C, &hidden));
    FSI_NEW_MAT(ctx, T, n, n);
    fsi_mat_copy(B, fsi_cols(T, 0, l));
    for (long i = 0; i < n; i++)
        fsi_mat_add(sqrt(hankel->sigma[i] / hankel->sigma[0]), fsi_rows(hidden, i, 1), 0,
                    fsi_submatrix(T, i, l, 1, n - l));
    FSI_TRY(undo_midpoint(ctx, system->A, &A));
    return change_basis(ctx, A, T, out);
}

static fsi_status solve_riccati(fsi_ctx *ctx, fsi_mat M, long l, fsi_mat *P)
{
    const long m = M.rows - l;
    const fsi_mat X = fsi_submatrix(M, 0, 0, l, l);
    fsi_mat U, a, b, H, subspace;
    FSI_NEW_MAT(ctx, U, l, l);
    fsi_mat_add(-1, X, 0, U);
    fsi_mat_add(-1, fsi_t(X), 1, U);
    if (!fsi_cholesky(U))
        return FSI_FAILED;
    FSI_CLONE_MAT(ctx, a, fsi_submatrix(M, 0, l, l, m));
    FSI_CLONE_MAT(ctx, b, fsi_t(fsi_submatrix(M, l, 0, m, l)));
    fsi_triangular_solve(fsi_t(U), a);
    fsi_triangular_solve(fsi_t(U), b);
    FSI_NEW_MAT(ctx, H, 2 * m, 2 * m);
    const fsi_mat F = fsi_submatrix(H, 0, 0, m, m);
    fsi_mat_copy(fsi_submatrix(M, l, l, m, m), F);
    fsi_gemm(1, fsi_t(b), a, 1, F);
    fsi_gemm(1, fsi_t(b), b, 0, fsi_submatrix(H, 0, m, m, m));
    fsi_gemm(-1, fsi_t(a), a, 0, fsi_submatrix(H, m, 0, m, m));
    fsi_mat_add(-1, fsi_t(F), 0, fsi_submatrix(H, m, m, m, m));
    FSI_TRY(fsi_stable_subspace(ctx, H, &subspace));
    if (subspace.cols != m)
        return FSI_FAILED;
    return fsi_left_divide(ctx, fsi_t(fsi_rows(subspace, 0, m)), fsi_t(fsi_rows(subspace, m, m)),
                           P);
}

/* The result is checked, and whatever round-off leaves of a gain is shifted away too. */
static fsi_status try_shift(fsi_ctx *ctx, fsi_mat M, long l, double shift, fsi_mat out)
{
    const long n = M.rows;
    fsi_mat P, T, root, turned;
    fsi_spectrum symmetric;
    fsi_mat_copy(M, out);
    fsi_mat_shift(out, -shift);
    FSI_TRY(solve_riccati(ctx, out, l, &P));
    FSI_TRY(fsi_symmetric_power(ctx, P, -0.5, 1e-14, &root));
    FSI_NEW_MAT(ctx, T, n, n);
    fsi_mat_shift(T, 1);
    fsi_mat_copy(root, fsi_submatrix(T, l, l, n - l, n - l));
    FSI_TRY(change_basis(ctx, out, T, &turned));
    FSI_TRY(fsi_symmetric_spectrum(ctx, turned, &symmetric));
    fsi_mat_copy(turned, out);
    fsi_mat_shift(out, -fmax(0, symmetric.re[n - 1]));
    return symmetric.re[n - 1] <= shift ? FSI_OK : FSI_FAILED;
}

static fsi_status passive_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                                 fsi_linear_dissipative *out)
{
    const fsi_dataset *data = hankel->data;
    const long l = data->l;
    fsi_linear system;
    fsi_mat M;
    FSI_TRY(fsi_hankel_system(ctx, hankel, order, &system));
    FSI_TRY(put_x_first(ctx, hankel, &system, &M));
    FSI_NEW_MAT(ctx, out->A, order, order);
    FSI_NEW_MAT(ctx, out->root, l, l);
    FSI_NEW_MAT(ctx, out->starts, data->count, order);
    FSI_NEW(ctx, out->rest, l);
    fsi_mat_shift(out->root, 1);
    fsi_gemv(1, system.C, system.rest, 0, out->rest);
    for (long s = 0; s < data->count; s++)
        for (long j = 0; j < l; j++)
            FSI_AT(out->starts, s, j) = data->series[s].x.a[j] - out->rest[j];
    for (int k = 0; k < SHIFTS; k++) {
        fsi_block *mark = fsi_mark(ctx);
        const fsi_status status = try_shift(ctx, M, l, min_shift * pow(shift_growth, k), out->A);
        fsi_release(ctx, mark);
        if (status == FSI_OK || fsi_must_give_up(ctx))
            return status;
    }
    return FSI_FAIL(ctx, "the data are far from passive");
}

static void propose_fast(fsi_candidate_list *list, long order)
{
    if (order > list->window->reduced.l && order <= list->window->hankel.rank)
        propose_form(list, (passive_form){order, .has_fast_variables = true});
}

static fsi_status propose(fsi_candidate_list *list)
{
    const fsi_problem *problem = list->window->problem;
    const long l = list->window->reduced.l;
    const bool is_measured =
        fsi_force_is_learned(problem) && !problem->is_points && fsi_allows_damping(problem, false);
    if (!fsi_allows_constant_coupling(problem) || !problem->at_rest ||
        !(fsi_force_is_identity(problem) || is_measured))
        return FSI_OK;
    for (long k = 0; k < ORDERS; k++)
        propose_fast(list, 2 * l + k * fsi_max(1, l / 4));
    propose_fast(list, list->asked);
    for (long p = l; p <= 2 * l && p + l <= list->window->hankel.rank; p += l)
        propose_form(list, (passive_form){.order = p + l});
    return FSI_OK;
}

static fsi_status start(fsi_ctx *ctx, const fsi_window *window, const fsi_candidate *candidate,
                        fsi_dissipative_fit *fitted)
{
    const passive_form *form = candidate->form;
    fsi_linear_dissipative system;
    FSI_TRY(
        passive_system(ctx, &window->hankel, fsi_min(form->order, window->hankel.rank), &system));
    FSI_TRY(fsi_realise(ctx, &system, form->has_fast_variables ? fast_rate : 0, fitted));
    if (fsi_force_is_identity(window->problem))
        fsi_take_identity_energy(fitted);
    else
        FSI_TRY(fsi_add_polynomials(ctx, 0, &fitted->model));
    return fsi_starts_from_data(ctx, &window->reduced, fitted);
}

static const char *describe(fsi_ctx *ctx, const fsi_candidate *candidate)
{
    const passive_form *form = candidate->form;
    return fsi_format(ctx, "passive form of a Hankel fit of order %ld", form->order);
}

const fsi_family fsi_passive_family = {
    .name = "passive",
    .fitter = &fsi_dissipative_fitter,
    .setup = &(const fsi_dissipative_setup){.is_reduced = true, .start = start},
    .refits_afresh = true,
    .score_factor = 1,
    .propose = propose,
    .describe = describe,
};
