/* Divergence-free velocity fields for flow coupling: the curls (∂ψ/∂η, −∂ψ/∂ξ) of the monomials
 * ψ = ξᵃ ηᵇ with 1 ≤ a + b ≤ degree, where (ξ, η) = (x − centroid) / length.
 *
 * Monomials are ordered by degree and then by b: 1, ξ, η, ξ², ξη, ... Stream functions leave out
 * the constant. */
#ifndef FSI_FIELDS_H
#define FSI_FIELDS_H

#include "shared/numerics/matrix.h"

/* Of the velocities, which have degree − 1. */
static inline long fsi_flow_monomial_count(long degree)
{
    return degree * (degree + 1) / 2;
}

/* From q stream functions (rows) to their velocity polynomials: monomials × 2q, all u then all v.
 */
fsi_status fsi_flow_curl(fsi_ctx *ctx, long degree, fsi_mat streams, fsi_mat *velocity);
void fsi_flow_set_curl(long degree, fsi_mat streams, fsi_mat velocity);
/* The derivative of such polynomials along x (axis 0) or y. */
void fsi_flow_derivative(long degree, double length, int axis, fsi_mat velocity,
                         fsi_mat derivative);
/* table = the monomials at the points x: monomials × points. */
void fsi_flow_tabulate(long degree, double length, const double *x, fsi_mat table);
/* The fields at those points, one to a column: l × q, contiguous. */
void fsi_flow_evaluate(fsi_mat table, fsi_mat velocity, fsi_mat fields);

#endif
