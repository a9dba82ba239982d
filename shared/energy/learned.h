/* An energy to fit to data:
 *
 *     E = ½ Σ_i y_i² exp(P_i(t)),    y = A (x − rest),    t_j = y_j / √(1 + y_j²/4).
 *
 * P_i is a polynomial without a constant term in the first `nonlinear` of the t_j, and is zero for
 * the later i. Whatever the coefficients, E ≥ 0; and since |t_j| < 2, E grows like |y|² at
 * infinity. A negative P_i softens and a positive one stiffens. Without monomials, E is quadratic.
 */
#ifndef FSI_LEARNED_H
#define FSI_LEARNED_H

#include "shared/energy/energy.h"

enum {
    FSI_LEARNED_HEADER = 3, /* numbers in the table before its arrays */
    FSI_LEARNED_MAX_RANK = 32,
    FSI_LEARNED_MAX_NONLINEAR = 4,
    FSI_LEARNED_MAX_DEGREE = 8,
    FSI_LEARNED_MAX_MONOMIALS = 40
};

/* Views into the term's table, which is one row: rank, nonlinear, number of monomials, and then
 * these arrays in order. */
typedef struct {
    fsi_mat exponents;    /* monomials × nonlinear */
    fsi_mat A;            /* rank × l */
    double *rest;         /* l */
    fsi_mat coefficients; /* monomials × nonlinear: column i holds P_i */
} fsi_learned;

static inline fsi_learned fsi_learned_parts(const fsi_term *term)
{
    double *table = term->table.a;
    const long rank = (long)table[0], nonlinear = (long)table[1], monomials = (long)table[2],
               l = term->n_dof;
    double *A = table + FSI_LEARNED_HEADER + monomials * nonlinear;
    return (fsi_learned){fsi_view(table + FSI_LEARNED_HEADER, monomials, nonlinear),
                         fsi_view(A, rank, l), A + rank * l,
                         fsi_view(A + (rank + 1) * l, monomials, nonlinear)};
}

/* The rest is not exported. */

/* With A = 0, rest = 0, and all monomials up to `degree` with zero coefficients. */
fsi_status fsi_learned_new(fsi_ctx *ctx, long n_dof, long rank, long nonlinear, long degree,
                           fsi_energy *out);
/* The same polynomials on another number of components, with A = 0 and rest = 0. */
fsi_status fsi_learned_like(fsi_ctx *ctx, const fsi_term *term, long n_dof, fsi_energy *out);
/* Whether a table from a file is consistent. */
bool fsi_learned_is_valid(const fsi_term *term);

/* The parameters are A, rest and the coefficients, which are contiguous from A.a on. */
long fsi_learned_parameter_count(const fsi_term *term);
/* dE = ∂E/∂θ and, unless df.a is NULL, df = ∂f/∂θ (l × parameters). */
void fsi_learned_sensitivity(const fsi_term *term, const double *x, double *dE, fsi_mat df);

#endif
