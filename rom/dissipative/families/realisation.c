/* The block X that leads from x to x' is made of fast variables v. With Q = −(A + Aᵀ)/2,
 * F = [I; Q_zx Q_xx⁻¹] and G = (X Xᵀ)^¼,
 *
 *     y' = (A − F X Fᵀ) y + √β F G v,    v' = β Gᵀ X⁻¹ G v − √β Gᵀ Fᵀ y
 *
 * tends to y' = A y as β grows. A − F X Fᵀ has no x-x block and loses energy in z alone. */
#include "rom/dissipative/families/realisation.h"

#include "shared/energy/learned.h"
#include "shared/numerics/decompose.h"

/* Grow A and the starts by the fast variables, which start in balance. */
static fsi_status add_fast_variables(fsi_ctx *ctx, long l, double rate, fsi_mat *A, fsi_mat *starts)
{
    const long n = A->rows;
    const fsi_mat X = fsi_submatrix(*A, 0, 0, l, l), old_starts = *starts;
    fsi_mat Q, Ft, G, XG, T, FG, XFt, big, balance;
    FSI_CLONE_MAT(ctx, Q, fsi_rows(*A, 0, l));
    fsi_mat_add(1, fsi_t(fsi_cols(*A, 0, l)), 1, Q);
    FSI_TRY(fsi_left_divide(ctx, fsi_cols(Q, 0, l), Q, &Ft));
    FSI_TRY(fsi_product(ctx, X, fsi_t(X), &G));
    FSI_TRY(fsi_symmetric_power(ctx, G, 0.25, 1e-16, &G));
    FSI_TRY(fsi_left_divide(ctx, X, G, &XG));
    FSI_TRY(fsi_product(ctx, G, XG, &T));
    FSI_TRY(fsi_product(ctx, fsi_t(Ft), G, &FG));
    FSI_TRY(fsi_product(ctx, X, Ft, &XFt));
    FSI_NEW_MAT(ctx, big, n + l, n + l);
    fsi_mat_copy(*A, fsi_submatrix(big, 0, 0, n, n));
    fsi_gemm(-1, fsi_t(Ft), XFt, 1, fsi_submatrix(big, 0, 0, n, n));
    fsi_mat_add(sqrt(rate), FG, 0, fsi_submatrix(big, 0, n, n, l));
    fsi_mat_add(-sqrt(rate), fsi_t(FG), 0, fsi_submatrix(big, n, 0, l, n));
    fsi_mat_add(rate, T, 0, fsi_submatrix(big, n, n, l, l));
    FSI_TRY(fsi_left_divide(ctx, T, fsi_t(FG), &balance));
    FSI_NEW_MAT(ctx, *starts, old_starts.rows, n + l);
    fsi_mat_copy(old_starts, fsi_cols(*starts, 0, n));
    fsi_gemm(1 / sqrt(rate), old_starts, fsi_t(balance), 0, fsi_cols(*starts, n, l));
    *A = big;
    return FSI_OK;
}

fsi_status fsi_realise(fsi_ctx *ctx, const fsi_linear_dissipative *system, double fast,
                       fsi_dissipative_fit *out)
{
    const long l = system->root.rows;
    fsi_mat A = system->A, starts = system->starts, coupling, x;
    if (fast > 0)
        FSI_TRY(add_fast_variables(ctx, l, fast, &A, &starts));
    const long p = A.rows - l;
    FSI_TRY(fsi_dissipative_new(ctx, p, l, &out->model));
    FSI_TRY(fsi_learned_new(ctx, l, l, 0, 0, &out->model.energy));
    fsi_mat_copy(system->root, fsi_learned_parts(out->model.energy.terms).A);
    fsi_copy(l, system->rest, fsi_learned_parts(out->model.energy.terms).rest);
    FSI_CLONE_MAT(ctx, coupling, fsi_submatrix(A, 0, l, l, p));
    fsi_mat_add(-0.5, fsi_t(fsi_submatrix(A, l, 0, p, l)), 0.5, coupling);
    FSI_TRY(fsi_left_divide(ctx, system->root, coupling, &coupling));
    FSI_TRY(fsi_left_divide(ctx, system->root, fsi_t(fsi_cols(starts, 0, l)), &x));
    FSI_NEW_MAT(ctx, out->starts, starts.rows, p + l);
    fsi_mat_copy(fsi_cols(starts, l, p), fsi_cols(out->starts, 0, p));
    fsi_mat_copy(fsi_t(x), fsi_cols(out->starts, p, l));
    for (long s = 0; s < starts.rows; s++)
        fsi_axpy(l, 1, system->rest, fsi_row(out->starts, s) + p);
    return fsi_dissipative_set_system(ctx, &out->model, fsi_submatrix(A, l, l, p, p),
                                      fsi_t(coupling), fsi_cols(out->starts, 0, p));
}

void fsi_take_identity_energy(fsi_dissipative_fit *fitted)
{
    fsi_dissipative *model = &fitted->model;
    const double scale =
        fsi_mat_norm(fsi_learned_parts(model->energy.terms).A) / sqrt((double)model->l);
    const fsi_mat z = fsi_cols(fitted->starts, 0, model->p);
    fsi_mat_add(scale, model->R, 0, model->R);
    fsi_mat_add(1 / scale, z, 0, z);
    model->energy = fsi_energy_of(&fsi_identity_law, (fsi_mat){0}, model->l);
}

fsi_status fsi_add_polynomials(fsi_ctx *ctx, long degree, fsi_dissipative *model)
{
    const fsi_learned quadratic = fsi_learned_parts(model->energy.terms);
    const long l = model->l;
    FSI_TRY(
        fsi_learned_new(ctx, l, l, fsi_min(l, FSI_LEARNED_MAX_NONLINEAR), degree, &model->energy));
    fsi_copy(l * (l + 1), quadratic.A.a, fsi_learned_parts(model->energy.terms).A.a);
    return FSI_OK;
}
