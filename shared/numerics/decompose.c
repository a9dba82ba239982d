#include "shared/numerics/decompose.h"

#include "shared/numerics/random.h"

#include <lapacke.h>
#include <math.h>

static fsi_status converged(fsi_ctx *ctx, int info, const char *what)
{
    if (info == LAPACK_WORK_MEMORY_ERROR || info == LAPACK_TRANSPOSE_MEMORY_ERROR)
        return FSI_FAIL_AS(ctx, FSI_OUT_OF_MEMORY, "out of memory for %s; make the job smaller",
                           what);
    if (info != 0)
        return FSI_FAIL(ctx, "%s failed (LAPACK code %d); check the data for extreme values", what,
                        info);
    return FSI_OK;
}

/* LAPACK overwrites its input, and may loop on one that is not finite. */
static fsi_status working_copy(fsi_ctx *ctx, fsi_mat A, fsi_mat *copy)
{
    FSI_CLONE_MAT(ctx, *copy, A);
    if (A.rows < 1 || A.cols < 1 || !fsi_all_finite(A.rows * A.cols, copy->a))
        return FSI_FAIL(ctx, "a matrix is empty or overflowed; check the data for extreme values");
    return FSI_OK;
}

fsi_status fsi_svd_of(fsi_ctx *ctx, fsi_mat A, fsi_svd *svd)
{
    const int m = (int)A.rows, n = (int)A.cols, k = m < n ? m : n;
    FSI_NEW_MAT(ctx, svd->U, m, k);
    FSI_NEW_MAT(ctx, svd->Vt, k, n);
    FSI_NEW(ctx, svd->s, k);
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(working_copy(ctx, A, &A));
    /* Column-major LAPACK sees Aᵀ = V s Uᵀ, whose factors are ours in the other order. */
    const int info =
        LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', n, m, A.a, n, svd->s, svd->Vt.a, n, svd->U.a, k);
    fsi_release(ctx, mark);
    return converged(ctx, info, "a singular value decomposition");
}

long fsi_svd_rank(const fsi_svd *svd, double tolerance)
{
    long rank = 0;
    while (rank < svd->Vt.rows && svd->s[rank] > tolerance * svd->s[0])
        rank++;
    return rank;
}

fsi_status fsi_spectrum_of(fsi_ctx *ctx, fsi_mat A, bool with_vectors, fsi_spectrum *spectrum)
{
    const int n = (int)A.rows;
    spectrum->count = n;
    FSI_NEW(ctx, spectrum->re, n);
    FSI_NEW(ctx, spectrum->im, n);
    FSI_NEW_MAT(ctx, spectrum->vectors, with_vectors ? n : 0, n);
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(working_copy(ctx, A, &A));
    const int info = LAPACKE_dgeev(LAPACK_ROW_MAJOR, 'N', with_vectors ? 'V' : 'N', n, A.a, n,
                                   spectrum->re, spectrum->im, NULL, n, spectrum->vectors.a, n);
    fsi_release(ctx, mark);
    return converged(ctx, info, "an eigenvalue computation");
}

fsi_status fsi_symmetric_spectrum(fsi_ctx *ctx, fsi_mat A, fsi_spectrum *spectrum)
{
    const int n = (int)A.rows;
    spectrum->count = n;
    FSI_NEW(ctx, spectrum->re, n);
    FSI_NEW(ctx, spectrum->im, n);
    FSI_TRY(working_copy(ctx, A, &spectrum->vectors));
    fsi_mat_add(0.5, fsi_t(A), 0.5, spectrum->vectors);
    return converged(
        ctx, LAPACKE_dsyevd(LAPACK_ROW_MAJOR, 'V', 'U', n, spectrum->vectors.a, n, spectrum->re),
        "an eigenvalue computation");
}

fsi_status fsi_symmetric_power(fsi_ctx *ctx, fsi_mat A, double power, double floor, fsi_mat *out)
{
    const long n = A.rows;
    FSI_NEW_MAT(ctx, *out, n, n);
    fsi_block *mark = fsi_mark(ctx);
    fsi_spectrum e;
    FSI_TRY(fsi_symmetric_spectrum(ctx, A, &e));
    const double least = floor * fmax(e.re[n - 1], -e.re[0]);
    for (long j = 0; j < n; j++) {
        const double half = pow(fmax(e.re[j], least), power / 2);
        for (long i = 0; i < n; i++)
            FSI_AT(e.vectors, i, j) *= half;
    }
    fsi_gemm(1, e.vectors, fsi_t(e.vectors), 0, *out);
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_least_squares(fsi_ctx *ctx, fsi_mat A, fsi_mat B, double cutoff, fsi_mat *X)
{
    FSI_NEW_MAT(ctx, *X, A.cols, B.cols);
    fsi_block *mark = fsi_mark(ctx);
    fsi_svd svd;
    fsi_mat modal;
    FSI_TRY(fsi_svd_of(ctx, A, &svd));
    const long rank = fsi_svd_rank(&svd, cutoff);
    FSI_TRY(fsi_product(ctx, fsi_t(fsi_cols(svd.U, 0, rank)), B, &modal));
    for (long i = 0; i < rank; i++)
        fsi_scale(modal.cols, 1 / svd.s[i], fsi_row(modal, i));
    fsi_gemm(1, fsi_t(fsi_rows(svd.Vt, 0, rank)), modal, 0, *X);
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_left_divide(fsi_ctx *ctx, fsi_mat A, fsi_mat B, fsi_mat *X)
{
    FSI_CLONE_MAT(ctx, *X, B);
    fsi_block *mark = fsi_mark(ctx);
    int *pivots;
    FSI_TRY(working_copy(ctx, A, &A));
    FSI_NEW(ctx, pivots, A.rows);
    const bool solved = fsi_solve(A, *X, pivots);
    fsi_release(ctx, mark);
    return solved
               ? FSI_OK
               : FSI_FAIL(ctx, "a linear system is singular; check the data for repeated columns");
}

fsi_status fsi_inverse(fsi_ctx *ctx, fsi_mat A, fsi_mat *X)
{
    fsi_mat identity;
    FSI_NEW_MAT(ctx, identity, A.rows, A.rows);
    fsi_mat_shift(identity, 1);
    return fsi_left_divide(ctx, A, identity, X);
}

fsi_status fsi_product(fsi_ctx *ctx, fsi_mat A, fsi_mat B, fsi_mat *AB)
{
    FSI_NEW_MAT(ctx, *AB, A.rows, B.cols);
    fsi_gemm(1, A, B, 0, *AB);
    return FSI_OK;
}

fsi_status fsi_null_space(fsi_ctx *ctx, fsi_mat A, fsi_mat *basis)
{
    fsi_mat square;
    fsi_svd svd;
    FSI_NEW_MAT(ctx, square, A.cols, A.cols); /* zero rows make the thin SVD a full one */
    fsi_mat_copy(A, fsi_rows(square, 0, A.rows));
    FSI_TRY(fsi_svd_of(ctx, square, &svd));
    *basis = fsi_t(fsi_rows(svd.Vt, A.rows, A.cols - A.rows));
    return FSI_OK;
}

static lapack_logical in_left_half_plane(const double *re, const double *im)
{
    (void)im;
    return *re < 0;
}

fsi_status fsi_stable_subspace(fsi_ctx *ctx, fsi_mat A, fsi_mat *basis)
{
    const int n = (int)A.rows;
    int stable = 0;
    double *values;
    FSI_NEW_MAT(ctx, *basis, n, n);
    FSI_TRY(working_copy(ctx, A, &A));
    FSI_NEW(ctx, values, 2L * n);
    const int info = LAPACKE_dgees(LAPACK_ROW_MAJOR, 'V', 'S', in_left_half_plane, n, A.a, n,
                                   &stable, values, values + n, basis->a, n);
    basis->cols = stable;
    return converged(ctx, info, "a Schur decomposition");
}

/* Scaling and squaring around the (6, 6) Padé approximant, which is exact to round-off for a norm
 * of at most 1/2. */
fsi_status fsi_exponential(fsi_ctx *ctx, fsi_mat A, fsi_mat *out)
{
    enum { DEGREE = 6 };
    const long n = A.rows;
    fsi_mat power, next, numerator, denominator;
    FSI_TRY(working_copy(ctx, A, &A));
    const double norm = LAPACKE_dlange(LAPACK_COL_MAJOR, '1', (int)n, (int)n, A.a, (int)n);
    const int squarings = (int)fmin(1100, fmax(0, ceil(log2(2 * norm))));
    fsi_scale(n * n, ldexp(1, -squarings), A.a);
    FSI_NEW_MAT(ctx, power, n, n);
    FSI_NEW_MAT(ctx, next, n, n);
    fsi_mat_shift(power, 1);
    FSI_CLONE_MAT(ctx, numerator, power);
    FSI_CLONE_MAT(ctx, denominator, power);
    double coefficient = 1;
    for (int k = 1; k <= DEGREE; k++) {
        coefficient *= (double)(DEGREE - k + 1) / (k * (2 * DEGREE - k + 1));
        fsi_gemm(1, A, power, 0, next);
        fsi_mat_copy(next, power);
        fsi_mat_add(coefficient, power, 1, numerator);
        fsi_mat_add(k % 2 ? -coefficient : coefficient, power, 1, denominator);
    }
    FSI_TRY(fsi_left_divide(ctx, denominator, numerator, out));
    for (int k = 0; k < squarings; k++) {
        fsi_gemm(1, *out, *out, 0, next);
        fsi_mat_copy(next, *out);
    }
    return FSI_OK;
}

fsi_status fsi_dominant_eigenvalue(fsi_ctx *ctx, long n, int iterations, fsi_operator *apply,
                                   void *data, double *largest)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_random random = fsi_random_seeded(0, FSI_STREAM_DATA);
    double *v, *image;
    FSI_NEW(ctx, v, n);
    FSI_NEW(ctx, image, n);
    for (long i = 0; i < n; i++)
        image[i] = fsi_normal(&random);
    *largest = sqrt(fsi_dot(n, image, image));
    for (int k = 0; *largest > 0 && k < iterations; k++) {
        fsi_mat_add(1 / *largest, fsi_view(image, 1, n), 0, fsi_view(v, 1, n));
        apply(data, v, image);
        *largest = sqrt(fsi_dot(n, image, image));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}
