/* Matrix decompositions on LAPACKE. Inputs are left unchanged; results are allocated in ctx. */
#ifndef FSI_DECOMPOSE_H
#define FSI_DECOMPOSE_H

#include "shared/numerics/matrix.h"

/* A = U diag(s) Vt, thin, with s descending. */
typedef struct {
    fsi_mat U, Vt;
    double *s;
} fsi_svd;

/* A complex pair sits at j and j + 1, positive imaginary part first; columns j and j + 1 of
 * `vectors` are the real and imaginary parts of the first one's eigenvector. */
typedef struct {
    long count;
    double *re, *im;
    fsi_mat vectors;
} fsi_spectrum;

fsi_status fsi_svd_of(fsi_ctx *ctx, fsi_mat A, fsi_svd *svd);
/* How many singular values exceed `tolerance` times the largest. */
long fsi_svd_rank(const fsi_svd *svd, double tolerance);
fsi_status fsi_spectrum_of(fsi_ctx *ctx, fsi_mat A, bool with_vectors, fsi_spectrum *spectrum);
/* Eigenvalues (in `re`, ascending) and orthonormal eigenvectors of (A + Aᵀ)/2. */
fsi_status fsi_symmetric_spectrum(fsi_ctx *ctx, fsi_mat A, fsi_spectrum *spectrum);
/* ((A + Aᵀ)/2)^power, after raising eigenvalues to `floor` times the largest. */
fsi_status fsi_symmetric_power(fsi_ctx *ctx, fsi_mat A, double power, double floor, fsi_mat *out);
/* The X of least norm that minimises |A X − B|, ignoring singular values below cutoff · largest. */
fsi_status fsi_least_squares(fsi_ctx *ctx, fsi_mat A, fsi_mat B, double cutoff, fsi_mat *X);
/* X = A⁻¹ B, and A⁻¹. Both fail if A is singular. */
fsi_status fsi_left_divide(fsi_ctx *ctx, fsi_mat A, fsi_mat B, fsi_mat *X);
fsi_status fsi_inverse(fsi_ctx *ctx, fsi_mat A, fsi_mat *X);
fsi_status fsi_product(fsi_ctx *ctx, fsi_mat A, fsi_mat B, fsi_mat *AB);
/* Orthonormal columns that span the null space of A, which has full row rank. */
fsi_status fsi_null_space(fsi_ctx *ctx, fsi_mat A, fsi_mat *basis);
/* Orthonormal columns that span the invariant subspace of the eigenvalues with Re < 0. */
fsi_status fsi_stable_subspace(fsi_ctx *ctx, fsi_mat A, fsi_mat *basis);
fsi_status fsi_exponential(fsi_ctx *ctx, fsi_mat A, fsi_mat *out);

/* The largest |eigenvalue| of apply(data, v, out) on n values, roughly, by power iteration. */
typedef void fsi_operator(void *data, const double *v, double *out);
fsi_status fsi_dominant_eigenvalue(fsi_ctx *ctx, long n, int iterations, fsi_operator *apply,
                                   void *data, double *largest);

#endif
