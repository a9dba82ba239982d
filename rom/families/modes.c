/* Starts from the modes of an identified system, each made stable. */
#include "rom/families/start.h"
#include "rom/fit/problem.h"
#include "shared/numerics/decompose.h"

#include <complex.h>

/* ξ' = A ξ with A block diagonal, x = C ξ, and ξ = to_modal · s. */
typedef struct {
    fsi_linear system;
    fsi_mat A, C, to_modal;
    const double *im; /* positive at the first of a pair */
} modes;

/* The rate whose midpoint step multiplies by λ, or by λ mirrored into the unit circle. */
static double complex stable_rate(double complex lambda)
{
    const double complex rate = 2 * (lambda - 1) / (lambda + 1 + 1e-9);
    return (-fabs(creal(rate)) - 1e-9 * cabs(rate) - 1e-12 + I * cimag(rate)) *
           fmin(1, 20 / cabs(rate));
}

static fsi_status find_modes(fsi_ctx *ctx, const fsi_hankel *hankel, long order, modes *out)
{
    fsi_spectrum spectrum;
    FSI_TRY(fsi_hankel_system(ctx, hankel, order, &out->system));
    FSI_TRY(fsi_spectrum_of(ctx, out->system.A, true, &spectrum));
    FSI_TRY(fsi_product(ctx, out->system.C, spectrum.vectors, &out->C));
    FSI_TRY(fsi_inverse(ctx, spectrum.vectors, &out->to_modal));
    FSI_NEW_MAT(ctx, out->A, order, order);
    out->im = spectrum.im;
    for (long i = 0; i < order; i++) {
        const double complex rate = stable_rate(spectrum.re[i] + I * spectrum.im[i]);
        FSI_AT(out->A, i, i) = creal(rate);
        if (spectrum.im[i] != 0)
            FSI_AT(out->A, i, spectrum.im[i] > 0 ? i + 1 : i - 1) = cimag(rate);
    }
    return FSI_OK;
}

/* Rows of states become modal, measured from the equilibrium. */
static fsi_status modal_states(fsi_ctx *ctx, const modes *m, fsi_mat states, fsi_mat *out)
{
    FSI_CLONE_MAT(ctx, states, fsi_cols(states, 0, m->A.rows));
    for (long k = 0; k < states.rows; k++)
        fsi_axpy(states.cols, -1, m->system.rest, fsi_row(states, k));
    return fsi_product(ctx, states, fsi_t(m->to_modal), out);
}

/* Any weighting of the modes is a valid energy. In this one, x belongs mostly to the modes that
 * move it most, which are those that a nonlinear force will matter for. */
static fsi_status weigh_modes(fsi_ctx *ctx, const fsi_hankel *hankel, const modes *m)
{
    fsi_mat states;
    FSI_TRY(modal_states(ctx, m, hankel->now, &states));
    for (long i = 0, size; i < m->A.rows; i += size) {
        size = m->im[i] > 0 ? 2 : 1;
        const fsi_mat C = fsi_cols(m->C, i, size), to_modal = fsi_rows(m->to_modal, i, size);
        const double amplitude =
            fsi_mat_norm(C) * fsi_mat_norm(fsi_cols(states, i, size)) / sqrt((double)states.rows);
        const double factor = sqrt(amplitude + 1e-6) / fmax(1e-100, fsi_mat_norm(C));
        fsi_mat_add(factor, C, 0, C);
        fsi_mat_add(1 / factor, to_modal, 0, to_modal);
    }
    return FSI_OK;
}

/* Scale the energy so that the data reach about |y| = 1, where its polynomials are resolved. */
static void normalise(const fsi_dataset *data, fsi_dissipative *out)
{
    double largest = 1e-100;
    for (const fsi_samples *series = data->series; series < data->series + data->count; series++)
        for (long k = 0; k < series->x.rows; k++)
            for (long i = 0; i < data->l; i++) {
                const double *row = fsi_row(out->root, i);
                largest = fmax(largest, fabs(fsi_dot(data->l, row, fsi_row(series->x, k)) -
                                             fsi_dot(data->l, row, out->rest)));
            }
    fsi_mat_add(1 / largest, out->root, 0, out->root);
    fsi_mat_add(1 / largest, out->starts, 0, out->starts);
}

fsi_status fsi_modal_system(fsi_ctx *ctx, const fsi_hankel *hankel, long order,
                            fsi_dissipative *out)
{
    const long l = hankel->data->l;
    modes m;
    fsi_mat first, C, A, basis, hidden, gram;
    fsi_svd svd;
    FSI_TRY(find_modes(ctx, hankel, order, &m));
    FSI_TRY(weigh_modes(ctx, hankel, &m));
    FSI_TRY(modal_states(ctx, &m, hankel->first, &first));
    /* Directions of x that no mode moves get a variable that only decays. */
    FSI_NEW_MAT(ctx, gram, l, l);
    fsi_gemm(1, m.C, fsi_t(m.C), 0, gram);
    FSI_TRY(fsi_svd_of(ctx, gram, &svd));
    const long reached = fsi_svd_rank(&svd, 1e-4), n = order + l - reached;
    FSI_NEW_MAT(ctx, C, l, n);
    FSI_NEW_MAT(ctx, A, n, n);
    fsi_mat_copy(m.C, fsi_cols(C, 0, order));
    fsi_mat_add(0.5 * sqrt(svd.s[0]), fsi_cols(svd.U, reached, l - reached), 0,
                fsi_cols(C, order, l - reached));
    fsi_mat_shift(A, -0.5);
    fsi_mat_copy(m.A, fsi_part(A, 0, 0, order, order));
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
    fsi_gemv(1, m.system.C, m.system.rest, 0, out->rest);
    normalise(hankel->data, out);
    return FSI_OK;
}

/* z is the modal velocity. Its mean over the first step is that step's change, (A − I) s + b. */
fsi_status fsi_start_free_modes(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_fitted *out)
{
    modes m;
    double *change, *mean;
    FSI_TRY(find_modes(ctx, hankel, order, &m));
    FSI_TRY(weigh_modes(ctx, hankel, &m));
    FSI_TRY(fsi_model_new(ctx, order, m.C.rows, m.C.rows, &out->model));
    FSI_TRY(fsi_starts_from_data(ctx, hankel->data, out));
    FSI_NEW(ctx, change, order);
    FSI_NEW(ctx, mean, order);
    fsi_mat_copy(fsi_t(m.C), out->model.R);
    fsi_mat_add(0.5, m.A, 0, out->model.S);
    fsi_mat_add(-0.5, fsi_t(m.A), 1, out->model.S);
    for (long i = 0; i < order; i++)
        out->model.D[i] = FSI_AT(m.A, i, i);
    for (long s = 0; s < out->starts.rows; s++) {
        const double *state = fsi_row(hankel->first, s);
        fsi_copy(order, m.system.b, change);
        fsi_gemv(1, m.system.A, state, 1, change);
        fsi_axpy(order, -1, state, change);
        fsi_gemv(1, m.to_modal, change, 0, mean);
        fsi_copy(order, mean, fsi_row(out->starts, s));
        fsi_gemv(-0.5, m.A, mean, 1, fsi_row(out->starts, s));
    }
    return FSI_OK;
}
