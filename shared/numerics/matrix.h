/* Dense row-major matrices: views, products and linear solves. Only what takes a context
 * allocates. */
#ifndef FSI_MATRIX_H
#define FSI_MATRIX_H

#include "shared/context.h"

#include <string.h>

/* A view. `rows` and `cols` are those of the matrix it stands for, also when transposed. */
typedef struct {
    double *a;
    long rows, cols, stride;
    bool transposed;
} fsi_mat;

#define FSI_AT(m, i, j) (*fsi_entry(m, i, j))
#define FSI_NEW_MAT(ctx, m, rows, cols) FSI_GOT(((m) = fsi_mat_new(ctx, rows, cols)).a)
#define FSI_CLONE_MAT(ctx, m, source) FSI_GOT(((m) = fsi_mat_clone(ctx, source)).a)

static inline fsi_mat fsi_view(const double *a, long rows, long cols)
{
    return (fsi_mat){(double *)a, rows, cols, cols, false};
}

static inline double *fsi_entry(fsi_mat m, long i, long j)
{
    return m.transposed ? m.a + j * m.stride + i : m.a + i * m.stride + j;
}

/* Row i of a view that is not transposed. */
static inline double *fsi_row(fsi_mat m, long i)
{
    return m.a + i * m.stride;
}

static inline fsi_mat fsi_t(fsi_mat m)
{
    return (fsi_mat){m.a, m.cols, m.rows, m.stride, !m.transposed};
}

static inline fsi_mat fsi_submatrix(fsi_mat m, long i, long j, long rows, long cols)
{
    return (fsi_mat){fsi_entry(m, i, j), rows, cols, m.stride, m.transposed};
}

static inline fsi_mat fsi_rows(fsi_mat m, long first, long count)
{
    return fsi_submatrix(m, first, 0, count, m.cols);
}

static inline fsi_mat fsi_cols(fsi_mat m, long first, long count)
{
    return fsi_submatrix(m, 0, first, m.rows, count);
}

static inline void fsi_copy(long n, const double *from, double *to)
{
    if (n > 0)
        memmove(to, from, (size_t)n * sizeof *to);
}

static inline void fsi_zero(long n, double *x)
{
    if (n > 0)
        memset(x, 0, (size_t)n * sizeof *x);
}

double fsi_dot(long n, const double *x, const double *y);
/* y += alpha x */
void fsi_axpy(long n, double alpha, const double *x, double *y);
void fsi_scale(long n, double alpha, double *x);
bool fsi_all_finite(long n, const double *x);
void fsi_sort(long n, double *x);

fsi_mat fsi_mat_new(fsi_ctx *ctx, long rows, long cols);
/* A matrix to allocate, so that fsi_new_matrices can make several at once. */
typedef struct {
    fsi_mat *matrix;
    long rows, cols;
} fsi_shape;

fsi_status fsi_new_matrices(fsi_ctx *ctx, const fsi_shape *shapes, long count);
/* A contiguous copy that is not transposed. */
fsi_mat fsi_mat_clone(fsi_ctx *ctx, fsi_mat source);
/* B = alpha A + beta B; beta = 0 overwrites. */
void fsi_mat_add(double alpha, fsi_mat A, double beta, fsi_mat B);
void fsi_mat_copy(fsi_mat from, fsi_mat to);
void fsi_mat_zero(fsi_mat A);
/* A += shift I */
void fsi_mat_shift(fsi_mat A, double shift);
double fsi_mat_norm(fsi_mat A); /* Frobenius */

/* C = alpha A B + beta C */
void fsi_gemm(double alpha, fsi_mat A, fsi_mat B, double beta, fsi_mat C);
/* y = alpha A x + beta y */
void fsi_gemv(double alpha, fsi_mat A, const double *x, double beta, double *y);
/* Y = X A, for a recurrence that uses the same A at every turn. With one row in X the product is
 * limited by memory, so odd turns read A backwards, and start with the part that is still in the
 * cache. No view is transposed. */
void fsi_repeated_product(long turn, fsi_mat X, fsi_mat A, fsi_mat Y);
/* A += alpha x yᵀ */
void fsi_outer(double alpha, const double *x, const double *y, fsi_mat A);
/* The upper triangle of C += Aᵀ A. Neither view is transposed. */
void fsi_gram(fsi_mat A, fsi_mat C);

/* The views of these solvers are not transposed. */
/* B ← A⁻¹ B, destroying A. `pivots` holds A.rows. False if A is singular. */
bool fsi_solve(fsi_mat A, fsi_mat B, int *pivots);
/* The same for B = I. */
bool fsi_invert(fsi_mat A, fsi_mat inverse, int *pivots);
/* A = Uᵀ U in the upper triangle. False unless A is positive definite. */
bool fsi_cholesky(fsi_mat A);
/* B ← U⁻¹ B for an upper triangle U, or U⁻ᵀ B when given fsi_t(U). */
void fsi_triangular_solve(fsi_mat U, fsi_mat B);

#endif
