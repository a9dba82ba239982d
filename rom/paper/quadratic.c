/* With J constant, x never has to be formed within the recurrence. Writing x_k = x₀ + Rᵀq + k drift
 * and K = R J Rᵀ, the latent force is g = R f(x₀) + K q + k R J drift, and a step is
 *
 *     w = M⁻¹(2z + g),    z⁺ = w − z,    q⁺ = q + ½w,    M = I − ½W − ¼K.
 *
 * Its adjoint, with μ = M⁻ᵀ(λz + ½λq), is
 *
 *     λz ← 2μ − λz,    λq ← λq + Kμ,    ∂W += ½ μ wᵀ,    ∂K += μ (q + ¼w)ᵀ.
 *
 * So only one product in each step, with [M⁻¹ M⁻¹K], waits for the last; all that involves x is a
 * GEMM over all steps. */
#include "rom/paper/quadratic.h"

#include "shared/parallel.h"

struct fsi_quadratic {
    const fsi_cell *cell;
    long n, steps;
    fsi_mat q, w, mu;  /* a block of n rows for each step; μ starts as R · seeds */
    fsi_mat F, g, z;   /* a row for each series: f(x₀), R f(x₀) and z */
    fsi_mat Lz, Lq, r; /* likewise: λz, λq and λz + ½λq */
    fsi_mat L, JL, K, M, dK, dK_symmetric;
    fsi_mat backward, forward; /* [M⁻¹ M⁻¹K] and its transpose, which multiply rows */
    fsi_mat pair, total; /* rows of 2p that go into the one or come out of the other, and Σ μ */
    double *J_drift, *push, *moment; /* J drift, R J drift, and Σ k μ */
    int *pivots;
};

fsi_status fsi_quadratic_new(fsi_ctx *ctx, const fsi_cell *cell, long n_series, long steps,
                             fsi_quadratic **out)
{
    const long n = n_series, p = cell->model.p, l = cell->model.l;
    fsi_quadratic *work;
    FSI_NEW(ctx, work, 1);
    *work = (fsi_quadratic){.cell = cell, .n = n, .steps = steps};
    const fsi_shape shapes[] = {{&work->q, (steps + 1) * n, p},
                                {&work->w, steps * n, p},
                                {&work->mu, steps * n, p},
                                {&work->F, n, l},
                                {&work->g, n, p},
                                {&work->z, n, p},
                                {&work->Lz, n, p},
                                {&work->Lq, n, p},
                                {&work->r, n, p},
                                {&work->dK_symmetric, p, p},
                                {&work->L, l, p},
                                {&work->JL, l, p},
                                {&work->K, p, p},
                                {&work->M, p, p},
                                {&work->dK, p, p},
                                {&work->forward, 2 * p, p},
                                {&work->backward, p, 2 * p},
                                {&work->pair, n, 2 * p},
                                {&work->total, n, p}};
    FSI_NEW(ctx, work->J_drift, l);
    FSI_NEW(ctx, work->push, p);
    FSI_NEW(ctx, work->moment, p);
    FSI_NEW(ctx, work->pivots, p);
    *out = work;
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static fsi_mat block(const fsi_quadratic *work, fsi_mat all, long step)
{
    return fsi_rows(all, step * work->n, work->n);
}

static bool factor(const fsi_quadratic *work, const double *x)
{
    fsi_mat_copy(fsi_t(work->cell->model.R), work->L);
    fsi_energy_hessian(&work->cell->model.energy, x, work->L, work->JL);
    fsi_gemm(1, work->cell->model.R, work->JL, 0, work->K);
    fsi_dissipative_operator(&work->cell->model, work->M);
    fsi_mat_add(-0.25, work->K, -0.5, work->M);
    fsi_mat_shift(work->M, 1);
    const long p = work->M.rows;
    const fsi_mat inverse = fsi_cols(work->backward, 0, p);
    if (!fsi_invert(work->M, inverse, work->pivots))
        return false;
    fsi_gemm(1, inverse, work->K, 0, fsi_cols(work->backward, p, p));
    fsi_mat_copy(fsi_t(work->backward), work->forward);
    return true;
}

FSI_VECTORISED static void step(const fsi_quadratic *work, long k)
{
    const long p = work->z.cols, size = work->n * p;
    const double *push = work->push, *g = work->g.a, *w = block(work, work->w, k).a;
    double *z = work->z.a, *q = block(work, work->q, k).a;
    for (long s = 0; s < work->n; s++) {
        double *pair = fsi_row(work->pair, s);
#pragma omp simd
        for (long i = 0; i < p; i++) {
            pair[i] = 2 * z[s * p + i] + g[s * p + i] + (double)k * push[i];
            pair[p + i] = q[s * p + i];
        }
    }
    fsi_repeated_product(k, work->pair, work->forward, block(work, work->w, k));
#pragma omp simd
    for (long i = 0; i < size; i++) {
        z[i] = w[i] - z[i];
        q[size + i] = q[i] + w[i] / 2;
    }
}

bool fsi_quadratic_forward(const fsi_quadratic *work, fsi_mat X)
{
    const fsi_cell *cell = work->cell;
    if (!factor(work, X.a))
        return false;
    for (long s = 0; s < work->n; s++) {
        fsi_copy(cell->model.p, cell->model.z_initial.a, fsi_row(work->z, s));
        fsi_energy_force(&cell->model.energy, fsi_row(X, s), fsi_row(work->F, s));
    }
    fsi_gemm(1, work->F, work->L, 0, work->g);

    if (cell->drift)
        fsi_gemv(1, fsi_t(work->JL), cell->drift, 0, work->push);
    for (long k = 0; k < work->steps; k++)
        step(work, k);
    for (long i = work->n; i < X.rows; i++) {
        fsi_copy(cell->model.l, fsi_row(X, i - work->n), fsi_row(X, i));
        if (cell->drift)
            fsi_axpy(cell->model.l, 1, cell->drift, fsi_row(X, i));
    }
    fsi_gemm(1, work->q, cell->model.R, 1, X);
    return true;
}

FSI_VECTORISED static void step_back(const fsi_quadratic *work, long k)
{
    const long p = work->z.cols, size = work->n * p;
    double *mu = block(work, work->mu, k).a, *Lz = work->Lz.a, *Lq = work->Lq.a, *r = work->r.a,
           *total = work->total.a;
#pragma omp simd
    for (long i = 0; i < size; i++) {
        Lq[i] += mu[i];
        r[i] = Lz[i] + Lq[i] / 2;
    }
    fsi_repeated_product(k, work->r, work->backward, work->pair);
    for (long s = 0; s < work->n; s++) {
        const double *solved = fsi_row(work->pair, s);
#pragma omp simd
        for (long i = 0; i < p; i++) {
            mu[s * p + i] = solved[i];
            total[s * p + i] += solved[i];
            Lz[s * p + i] = 2 * solved[i] - Lz[s * p + i];
            Lq[s * p + i] += solved[p + i];
        }
    }
}

/* The drift enters x directly, and g through R J. */
static void add_drift_terms(const fsi_quadratic *work, fsi_mat seeds, const fsi_gradient *gradient)
{
    const fsi_cell *cell = work->cell;
    fsi_zero(cell->model.p, work->moment);
    for (long k = 0; k < work->steps; k++)
        for (long s = 0; s < work->n; s++) {
            fsi_axpy(cell->model.p, (double)k, fsi_row(block(work, work->mu, k), s), work->moment);
            fsi_axpy(cell->model.l, (double)(k + 1), fsi_row(block(work, seeds, k + 1), s),
                     gradient->drift);
        }
    fsi_gemv(1, work->JL, work->moment, 1, gradient->drift);
    fsi_energy_apply(&cell->model.energy, work->F.a, cell->drift, work->J_drift);
    fsi_outer(1, work->moment, work->J_drift, gradient->R);
}

void fsi_quadratic_backward(const fsi_quadratic *work, fsi_mat seeds, const fsi_gradient *gradient)
{
    fsi_gemm(1, fsi_rows(seeds, work->n, work->mu.rows), work->L, 0, work->mu);
    fsi_mat_zero(work->Lz);
    fsi_mat_zero(work->Lq);
    fsi_mat_zero(work->total);
    for (long k = work->steps - 1; k >= 0; k--)
        step_back(work, k);
    for (long s = 0; s < work->n; s++)
        fsi_axpy(work->z.cols, 1, fsi_row(work->Lz, s), gradient->z);
    fsi_gemm(0.5, fsi_t(work->mu), work->w, 0, work->dK);
    fsi_mat_add(1, work->dK, 1, gradient->W);
    fsi_gemm(1, fsi_t(work->mu), fsi_rows(work->q, 0, work->mu.rows), 0.5, work->dK);
    fsi_mat_copy(work->dK, work->dK_symmetric);
    fsi_mat_add(1, fsi_t(work->dK), 1, work->dK_symmetric);
    fsi_gemm(1, work->dK_symmetric, fsi_t(work->JL), 1, gradient->R);
    fsi_gemm(1, fsi_t(work->q), seeds, 1, gradient->R);
    fsi_gemm(1, fsi_t(work->total), work->F, 1, gradient->R);
    if (work->cell->drift)
        add_drift_terms(work, seeds, gradient);
}
