#include "rom/fit/normal_equations.h"

#include <math.h>

fsi_status fsi_normal_new(fsi_ctx *ctx, long n, long blocks, long own, fsi_normal_equations *out)
{
    const long rows = blocks * own;
    *out = (fsi_normal_equations){.n = n, .blocks = blocks, .own = own};
    const fsi_shape shapes[] = {{&out->shared, n, n + 1},      {&out->border, rows, n + own + 1},
                                {&out->reduced, n + 1, n + 1}, {&out->system, n, n},
                                {&out->factor, rows, own},     {&out->eliminated, rows, n + 1}};
    double **const vectors[] = {&out->scaling, &out->low, &out->high, &out->rhs};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], n + rows);
    FSI_NEW(ctx, out->fixed, n);
    for (long k = 0; k < n; k++) {
        out->low[k] = -INFINITY;
        out->high[k] = INFINITY;
    }
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static fsi_mat border_of(const fsi_normal_equations *normal, long block)
{
    return fsi_rows(normal->border, block * normal->own, normal->own);
}

void fsi_normal_add_block(const fsi_normal_equations *normal, long block, fsi_mat gram)
{
    const long n = normal->n, last = n + normal->own;
    for (long i = 0; i < last; i++)
        for (long j = 0; j < i; j++)
            FSI_AT(gram, i, j) = FSI_AT(gram, j, i);
    fsi_mat_add(1, fsi_submatrix(gram, 0, 0, n, n), 1, fsi_cols(normal->shared, 0, n));
    fsi_mat_add(1, fsi_submatrix(gram, 0, last, n, 1), 1, fsi_cols(normal->shared, n, 1));
    fsi_mat_copy(fsi_rows(gram, n, normal->own), border_of(normal, block));
}

double *fsi_normal_diagonal(const fsi_normal_equations *normal, long k)
{
    const long n = normal->n;
    return k < n ? &FSI_AT(normal->shared, k, k)
                 : &FSI_AT(normal->border, k - n, n + (k - n) % normal->own);
}

double *fsi_normal_gradient(const fsi_normal_equations *normal, long k)
{
    const long n = normal->n;
    return k < n ? &FSI_AT(normal->shared, k, n) : &FSI_AT(normal->border, k - n, n + normal->own);
}

/* The Schur complement of the blocks' own unknowns, in the upper triangle of normal->reduced. */
static bool eliminate_blocks(const fsi_normal_equations *normal, double damping)
{
    const long n = normal->n, own = normal->own;
    for (long s = 0; own > 0 && s < normal->blocks; s++) {
        const fsi_mat border = border_of(normal, s), U = fsi_rows(normal->factor, s * own, own),
                      E = fsi_rows(normal->eliminated, s * own, own);
        fsi_mat_copy(fsi_cols(border, n, own), U);
        for (long i = 0; i < own; i++)
            FSI_AT(U, i, i) += damping * normal->scaling[n + s * own + i];
        if (!fsi_cholesky(U))
            return false;
        fsi_mat_copy(fsi_cols(border, 0, n), fsi_cols(E, 0, n));
        fsi_mat_copy(fsi_cols(border, n + own, 1), fsi_cols(E, n, 1));
        fsi_triangular_solve(fsi_t(U), E);
    }
    fsi_mat_zero(normal->reduced);
    fsi_gram(normal->eliminated, normal->reduced);
    fsi_mat_add(1, normal->shared, -1, fsi_rows(normal->reduced, 0, n));
    for (long i = 0; i < n; i++)
        FSI_AT(normal->reduced, i, i) += damping * normal->scaling[i];
    return true;
}

/* Solve for the unknowns that are not fixed; the fixed keep the values that `step` has. */
static bool solve_free(const fsi_normal_equations *normal, double *step)
{
    const long n = normal->n;
    double *rhs = normal->rhs;
    for (long i = 0; i < n; i++) {
        rhs[i] = normal->fixed[i] ? step[i] : -FSI_AT(normal->reduced, i, n);
        for (long j = 0; j < n; j++) {
            const double entry = FSI_AT(normal->reduced, fsi_min(i, j), fsi_max(i, j));
            if (!normal->fixed[i] && normal->fixed[j])
                rhs[i] -= entry * step[j];
            FSI_AT(normal->system, i, j) = normal->fixed[i] || normal->fixed[j] ? i == j : entry;
        }
    }
    if (!fsi_cholesky(normal->system))
        return false;
    fsi_triangular_solve(fsi_t(normal->system), fsi_view(rhs, n, 1));
    fsi_triangular_solve(normal->system, fsi_view(rhs, n, 1));
    fsi_copy(n, rhs, step);
    return true;
}

/* Cut the step short at the bounds, and fix the unknowns that reach them. True if any did. */
static bool clip(const fsi_normal_equations *normal, double *step)
{
    bool crossed = false;
    for (long i = 0; i < normal->n; i++)
        if (!normal->fixed[i] && (step[i] < normal->low[i] || step[i] > normal->high[i])) {
            step[i] = step[i] < normal->low[i] ? normal->low[i] : normal->high[i];
            crossed = normal->fixed[i] = true;
        }
    return crossed;
}

bool fsi_normal_solve(const fsi_normal_equations *normal, double damping, fsi_bound_rule rule,
                      double *step)
{
    const long n = normal->n, own = normal->own;
    if (!eliminate_blocks(normal, damping))
        return false;
    for (long i = 0; i < n; i++) {
        const double gradient = FSI_AT(normal->reduced, i, n);
        const bool presses_on_bound =
            (normal->low[i] == 0 && gradient > 0) || (normal->high[i] == 0 && gradient < 0);
        normal->fixed[i] = rule == FSI_PROJECTION && presses_on_bound;
        step[i] = 0;
    }
    do {
        if (!solve_free(normal, step))
            return false;
    } while (clip(normal, step) && rule == FSI_ACTIVE_SET);
    for (long s = 0; own > 0 && s < normal->blocks; s++) {
        const fsi_mat E = fsi_rows(normal->eliminated, s * own, own),
                      change = fsi_view(step + n + s * own, own, 1);
        fsi_mat_add(-1, fsi_cols(E, n, 1), 0, change);
        fsi_gemv(-1, fsi_cols(E, 0, n), step, 1, change.a);
        fsi_triangular_solve(fsi_rows(normal->factor, s * own, own), change);
    }
    return true;
}
