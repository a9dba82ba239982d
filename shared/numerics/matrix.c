#include "shared/numerics/matrix.h"

#include "shared/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* A latent model of a few variables multiplies tiny matrices at every step. There a BLAS call,
 * which takes a lock and packs its operands, costs more than the arithmetic, so plain loops serve
 * below these sizes. */
enum { SMALL_PRODUCT = 1000, SMALL_SYSTEM = 16, PANEL = 32, CACHED_MATRIX = 1 << 15 };

FSI_INLINE double dot(long n, const double *x, const double *y)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (long i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

FSI_INLINE void axpy(long n, double alpha, const double *x, double *y)
{
#pragma omp simd
    for (long i = 0; i < n; i++)
        y[i] += alpha * x[i];
}

FSI_INLINE void scale(long n, double alpha, double *x)
{
    if (alpha == 0)
        fsi_zero(n, x);
    else if (alpha != 1)
        for (long i = 0; i < n; i++)
            x[i] *= alpha;
}

FSI_VECTORISED double fsi_dot(long n, const double *x, const double *y)
{
    return dot(n, x, y);
}

FSI_VECTORISED void fsi_axpy(long n, double alpha, const double *x, double *y)
{
    axpy(n, alpha, x, y);
}

FSI_VECTORISED void fsi_scale(long n, double alpha, double *x)
{
    scale(n, alpha, x);
}

bool fsi_all_finite(long n, const double *x)
{
    for (long i = 0; i < n; i++)
        if (!isfinite(x[i]))
            return false;
    return true;
}

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

void fsi_sort(long n, double *x)
{
    qsort(x, (size_t)n, sizeof *x, ascending);
}

fsi_mat fsi_mat_new(fsi_ctx *ctx, long rows, long cols)
{
    return fsi_view(fsi_alloc(ctx, rows * cols, sizeof(double)), rows, cols);
}

fsi_status fsi_new_matrices(fsi_ctx *ctx, const fsi_shape *shapes, long count)
{
    for (long k = 0; k < count; k++)
        FSI_NEW_MAT(ctx, *shapes[k].matrix, shapes[k].rows, shapes[k].cols);
    return FSI_OK;
}

fsi_mat fsi_mat_clone(fsi_ctx *ctx, fsi_mat source)
{
    const fsi_mat copy = fsi_mat_new(ctx, source.rows, source.cols);
    if (copy.a)
        fsi_mat_copy(source, copy);
    return copy;
}

FSI_VECTORISED void fsi_mat_add(double alpha, fsi_mat A, double beta, fsi_mat B)
{
    if (B.transposed) {
        A = fsi_t(A);
        B = fsi_t(B);
    }
    if (!A.transposed && A.stride == A.cols && B.stride == B.cols) /* one long row */
        B = fsi_view(B.a, 1, B.rows * B.cols);
    for (long i = 0; i < B.rows; i++) {
        double *row = fsi_row(B, i);
        const double *from = fsi_entry(A, i, 0);
        if (A.transposed) {
            for (long j = 0; j < B.cols; j++)
                row[j] = alpha * from[j * A.stride] + (beta == 0 ? 0 : beta * row[j]);
        } else if (beta == 0) {
#pragma omp simd
            for (long j = 0; j < B.cols; j++)
                row[j] = alpha * from[j];
        } else {
#pragma omp simd
            for (long j = 0; j < B.cols; j++)
                row[j] = alpha * from[j] + beta * row[j];
        }
    }
}

void fsi_mat_copy(fsi_mat from, fsi_mat to)
{
    if (from.transposed || to.transposed)
        fsi_mat_add(1, from, 0, to);
    else if (from.stride == to.cols && to.stride == to.cols)
        fsi_copy(to.rows * to.cols, from.a, to.a);
    else
        for (long i = 0; i < to.rows; i++)
            fsi_copy(to.cols, fsi_row(from, i), fsi_row(to, i));
}

void fsi_mat_zero(fsi_mat A)
{
    if (A.transposed)
        A = fsi_t(A);
    if (A.stride == A.cols)
        fsi_zero(A.rows * A.cols, A.a);
    else
        for (long i = 0; i < A.rows; i++)
            fsi_zero(A.cols, fsi_row(A, i));
}

void fsi_mat_shift(fsi_mat A, double shift)
{
    for (long i = 0; i < A.rows; i++)
        FSI_AT(A, i, i) += shift;
}

double fsi_mat_norm(fsi_mat A)
{
    if (A.transposed)
        A = fsi_t(A);
    double sum = 0;
    for (long i = 0; i < A.rows; i++)
        sum += fsi_dot(A.cols, fsi_row(A, i), fsi_row(A, i));
    return sqrt(sum);
}

static enum CBLAS_TRANSPOSE operation(fsi_mat A)
{
    return A.transposed ? CblasTrans : CblasNoTrans;
}

static int leading(fsi_mat A)
{
    return (int)fsi_max(1, A.stride);
}

FSI_VECTORISED void fsi_gemm(double alpha, fsi_mat A, fsi_mat B, double beta, fsi_mat C)
{
    if (C.transposed) {
        const fsi_mat left = fsi_t(B);
        B = fsi_t(A);
        A = left;
        C = fsi_t(C);
    }
    if (C.rows == 1 && !A.transposed) {
        fsi_gemv(alpha, fsi_t(B), A.a, beta, C.a);
        return;
    }
    if (C.rows * C.cols * A.cols > SMALL_PRODUCT) {
        cblas_dgemm(CblasRowMajor, operation(A), operation(B), (int)C.rows, (int)C.cols,
                    (int)A.cols, alpha, A.a, leading(A), B.a, leading(B), beta, C.a, leading(C));
        return;
    }
    for (long i = 0; i < C.rows; i++) {
        double *row = fsi_row(C, i);
        scale(C.cols, beta, row);
        if (!B.transposed)
            for (long k = 0; k < A.cols; k++)
                axpy(C.cols, alpha * FSI_AT(A, i, k), fsi_row(B, k), row);
        else if (!A.transposed)
            for (long j = 0; j < C.cols; j++)
                row[j] += alpha * dot(A.cols, fsi_row(A, i), fsi_row(B, j));
        else
            for (long j = 0; j < C.cols; j++)
                for (long k = 0; k < A.cols; k++)
                    row[j] += alpha * FSI_AT(A, i, k) * FSI_AT(B, k, j);
    }
}

FSI_VECTORISED void fsi_gemv(double alpha, fsi_mat A, const double *x, double beta, double *y)
{
    const fsi_mat stored = A.transposed ? fsi_t(A) : A;
    if (A.rows * A.cols > SMALL_PRODUCT) {
        cblas_dgemv(CblasRowMajor, operation(A), (int)stored.rows, (int)stored.cols, alpha, A.a,
                    leading(A), x, 1, beta, y, 1);
        return;
    }
    scale(A.rows, beta, y);
    for (long i = 0; i < stored.rows; i++) {
        if (A.transposed)
            axpy(stored.cols, alpha * x[i], fsi_row(stored, i), y);
        else
            y[i] += alpha * dot(stored.cols, fsi_row(stored, i), x);
    }
}

/* y = xᵀA on one panel of columns, whose sums stay in registers. `step` is ±1. */
FSI_WIDELY_VECTORISED static void multiply_panel(const double *x, const double *A, long rows,
                                                 long stride, long step, double *y)
{
    double sum[PANEL];
    long at = step > 0 ? 0 : rows - 1;
#pragma omp simd
    for (long j = 0; j < PANEL; j++)
        sum[j] = x[at] * A[at * stride + j];
    at += step;
    for (long i = 1; i < rows; i++, at += step) {
#pragma omp simd
        for (long j = 0; j < PANEL; j++)
            sum[j] += x[at] * A[at * stride + j];
    }
#pragma omp simd
    for (long j = 0; j < PANEL; j++)
        y[j] = sum[j];
}

void fsi_repeated_product(long turn, fsi_mat X, fsi_mat A, fsi_mat Y)
{
    if (X.rows > 1 || A.cols % PANEL || A.rows * A.cols > CACHED_MATRIX) {
        fsi_gemm(1, X, A, 0, Y);
        return;
    }
    for (long done = 0; done < A.cols; done += PANEL) {
        const long j = turn % 2 ? A.cols - PANEL - done : done;
        multiply_panel(X.a, A.a + j, A.rows, A.stride, turn % 2 ? -1 : 1, Y.a + j);
    }
}

FSI_VECTORISED void fsi_outer(double alpha, const double *x, const double *y, fsi_mat A)
{
    const long rows = A.transposed ? A.cols : A.rows, cols = A.transposed ? A.rows : A.cols;
    for (long i = 0; i < rows; i++)
        axpy(cols, alpha * (A.transposed ? y : x)[i], A.transposed ? x : y, fsi_row(A, i));
}

void fsi_gram(fsi_mat A, fsi_mat C)
{
    if (A.rows > 0 && A.cols > 0)
        cblas_dsyrk(CblasRowMajor, CblasUpper, CblasTrans, (int)A.cols, (int)A.rows, 1, A.a,
                    leading(A), 1, C.a, leading(C));
}

FSI_INLINE void swap_rows(fsi_mat A, long i, long k)
{
    for (long j = 0; i != k && j < A.cols; j++) {
        const double kept = fsi_row(A, i)[j];
        fsi_row(A, i)[j] = fsi_row(A, k)[j];
        fsi_row(A, k)[j] = kept;
    }
}

/* Gauss-Jordan elimination with partial pivoting. */
FSI_VECTORISED static bool solve_small(fsi_mat A, fsi_mat B)
{
    const long n = A.rows;
    for (long k = 0; k < n; k++) {
        long pivot = k;
        for (long i = k + 1; i < n; i++)
            if (fabs(fsi_row(A, i)[k]) > fabs(fsi_row(A, pivot)[k]))
                pivot = i;
        swap_rows(A, k, pivot);
        swap_rows(B, k, pivot);
        const double inverse = 1 / fsi_row(A, k)[k];
        if (!isfinite(inverse))
            return false;
        scale(n - k, inverse, fsi_row(A, k) + k);
        scale(B.cols, inverse, fsi_row(B, k));
        for (long i = 0; i < n; i++) {
            const double factor = -fsi_row(A, i)[k];
            if (i == k || factor == 0)
                continue;
            axpy(n - k, factor, fsi_row(A, k) + k, fsi_row(A, i) + k);
            axpy(B.cols, factor, fsi_row(B, k), fsi_row(B, i));
        }
    }
    return true;
}

bool fsi_solve(fsi_mat A, fsi_mat B, int *pivots)
{
    const int n = (int)A.rows, columns = (int)B.cols;
    if (n <= SMALL_SYSTEM)
        return solve_small(A, B);
    /* LAPACK reads our rows as columns and so factors Aᵀ = P L U: A⁻¹ = P L⁻ᵀ U⁻ᵀ. */
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, A.a, leading(A), pivots) != 0)
        return false;
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, n, columns, 1,
                A.a, leading(A), B.a, leading(B));
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasUnit, n, columns, 1, A.a,
                leading(A), B.a, leading(B));
    for (long i = n - 1; i >= 0; i--)
        swap_rows(B, i, pivots[i] - 1);
    return true;
}

bool fsi_invert(fsi_mat A, fsi_mat inverse, int *pivots)
{
    fsi_mat_zero(inverse);
    fsi_mat_shift(inverse, 1);
    return fsi_solve(A, inverse, pivots);
}

bool fsi_cholesky(fsi_mat A)
{
    if (A.rows == 0)
        return true;
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)A.rows, A.a, leading(A)) == 0 &&
           isfinite(FSI_AT(A, A.rows - 1, A.rows - 1));
}

void fsi_triangular_solve(fsi_mat U, fsi_mat B)
{
    if (B.rows > 0 && B.cols > 0)
        cblas_dtrsm(CblasRowMajor, CblasLeft, CblasUpper, operation(U), CblasNonUnit, (int)B.rows,
                    (int)B.cols, 1, U.a, leading(U), B.a, leading(B));
}
