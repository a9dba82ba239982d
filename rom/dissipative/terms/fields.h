/* Divergence-free velocity fields for flow coupling: the curls (∂ψ/∂η, −∂ψ/∂ξ) of the monomials
 * ψ = ξᵃ ηᵇ with 1 ≤ a + b ≤ degree, where (ξ, η) = (x − centroid) / length.
 *
 * Monomials are ordered by degree and then by b: 1, ξ, η, ξ², ξη, ... Stream functions leave out
 * the constant. */
#ifndef FSI_ROM_DISSIPATIVE_TERMS_FIELDS_H
#define FSI_ROM_DISSIPATIVE_TERMS_FIELDS_H

#include "shared/numerics/matrix.h"
#include "shared/parallel.h"

/* Of the velocities, which have degree − 1. */
static inline long fsi_flow_monomial_count(long degree)
{
    return degree * (degree + 1) / 2;
}

/* The place of ξᵃ ηᵇ. */
static inline long fsi_flow_monomial_index(long a, long b)
{
    return fsi_flow_monomial_count(a + b) + b;
}

/* From q stream functions (rows) to their velocities: monomials × 2q, all u then all v. */
static inline void fsi_flow_set_curl(long degree, fsi_mat streams, fsi_mat velocity)
{
    for (long a = 0; a < degree; a++)
        for (long b = 0; a + b < degree; b++)
            for (long k = 0; k < streams.rows; k++) {
                FSI_AT(velocity, fsi_flow_monomial_index(a, b), k) =
                    (double)(b + 1) * FSI_AT(streams, k, fsi_flow_monomial_index(a, b + 1) - 1);
                FSI_AT(velocity, fsi_flow_monomial_index(a, b), streams.rows + k) =
                    -(double)(a + 1) * FSI_AT(streams, k, fsi_flow_monomial_index(a + 1, b) - 1);
            }
}

/* table = the monomials at the points x: monomials × points. */
FSI_INLINE void fsi_flow_monomials(long degree, double length, const double centre[2],
                                   const double *x, fsi_mat table)
{
    const long n = table.cols;
    const double scale = 1 / length;
    for (long i = 0; i < n; i++)
        table.a[i] = 1;
    for (long axis = 0; axis < 2 && degree > 1; axis++)
        for (long i = 0; i < n; i++)
            fsi_row(table, 1 + axis)[i] = (x[2 * i + axis] - centre[axis]) * scale;
    for (long total = 2; total < degree; total++)
        for (long b = 0; b <= total; b++) {
            const double *below = fsi_row(table, b ? fsi_flow_monomial_index(total - b, b - 1)
                                                   : fsi_flow_monomial_index(total - 1, 0)),
                         *factor = fsi_row(table, b ? 2 : 1);
            double *row = fsi_row(table, fsi_flow_monomial_index(total - b, b));
#pragma omp simd
            for (long i = 0; i < n; i++)
                row[i] = below[i] * factor[i];
        }
}

/* The fields at those points, one to a column: l × q, contiguous. Rows 2i and 2i + 1 of `fields`
 * lie side by side, as one row of all u and then all v. */
static inline void fsi_flow_evaluate(fsi_mat table, fsi_mat velocity, fsi_mat fields)
{
    fsi_gemm(1, fsi_t(table), velocity, 0, fsi_view(fields.a, table.cols, velocity.cols));
}

/* The rest is not exported. */

/* fsi_flow_set_curl into a new matrix. */
fsi_status fsi_flow_curl(fsi_ctx *ctx, long degree, fsi_mat streams, fsi_mat *velocity);
/* The derivative of such polynomials along x (axis 0) or y. */
void fsi_flow_derivative(long degree, double length, int axis, fsi_mat velocity,
                         fsi_mat derivative);
/* fsi_flow_monomials about the centroid of the points. */
void fsi_flow_tabulate(long degree, double length, const double *x, fsi_mat table);

#endif
