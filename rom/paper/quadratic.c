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
    const fsi_model *model;
    long n, steps;
    fsi_mat q, w, mu;   /* a block of n rows for each step; μ starts as R · seeds */
    fsi_mat F, g, z, r; /* a row for each series: f(x₀), and the states of either pass */
    fsi_mat L, JL, K, M, dK;
    fsi_mat backward, forward; /* [M⁻¹ M⁻¹K] and its transpose, which multiply rows */
    fsi_mat pair, total;   /* rows of 2p that go into the one or come out of the other, and Σ μ */
    double *push, *moment; /* R J drift, and Σ k μ */
    int *pivots;
};

fsi_status fsi_quadratic_new(fsi_ctx *ctx, const fsi_model *model, long n_series, long steps,
                             fsi_quadratic **out)
{
    const long n = n_series, p = model->p, l = model->l;
    fsi_quadratic *c;
    FSI_NEW(ctx, c, 1);
    *c = (fsi_quadratic){.model = model, .n = n, .steps = steps};
    const fsi_shape shapes[] = {{&c->q, (steps + 1) * n, p},
                                {&c->w, steps * n, p},
                                {&c->mu, steps * n, p},
                                {&c->F, n, l},
                                {&c->g, n, p},
                                {&c->z, n, p},
                                {&c->r, n, p},
                                {&c->L, l, p},
                                {&c->JL, l, p},
                                {&c->K, p, p},
                                {&c->M, p, p},
                                {&c->dK, p, p},
                                {&c->forward, 2 * p, p},
                                {&c->backward, p, 2 * p},
                                {&c->pair, n, 2 * p},
                                {&c->total, n, p}};
    FSI_NEW(ctx, c->push, p);
    FSI_NEW(ctx, c->moment, p);
    FSI_NEW(ctx, c->pivots, p);
    *out = c;
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static fsi_mat block(const fsi_quadratic *c, fsi_mat all, long step)
{
    return fsi_rows(all, step * c->n, c->n);
}

static bool factor(const fsi_quadratic *c, const double *x)
{
    fsi_mat_copy(fsi_t(c->model->R), c->L);
    fsi_energy_hessian(&c->model->energy, x, c->L, c->JL);
    fsi_gemm(1, c->model->R, c->JL, 0, c->K);
    fsi_model_operator(c->model, c->M);
    fsi_mat_add(-0.25, c->K, -0.5, c->M);
    fsi_mat_shift(c->M, 1);
    const long p = c->M.rows;
    const fsi_mat inverse = fsi_cols(c->backward, 0, p);
    if (!fsi_invert(c->M, inverse, c->pivots))
        return false;
    fsi_gemm(1, inverse, c->K, 0, fsi_cols(c->backward, p, p));
    fsi_mat_copy(fsi_t(c->backward), c->forward);
    return true;
}

/* g holds all of the force but K q. */
FSI_VECTORISED static void step(const fsi_quadratic *c, long k)
{
    const long p = c->z.cols, size = c->n * p;
    const double *push = c->push, *g = c->g.a, *w = block(c, c->w, k).a;
    double *z = c->z.a, *q = block(c, c->q, k).a;
    for (long s = 0; s < c->n; s++) {
        double *pair = fsi_row(c->pair, s);
#pragma omp simd
        for (long i = 0; i < p; i++) {
            pair[i] = 2 * z[s * p + i] + g[s * p + i] + (double)k * push[i];
            pair[p + i] = q[s * p + i];
        }
    }
    fsi_repeated_product(k, c->pair, c->forward, block(c, c->w, k));
#pragma omp simd
    for (long i = 0; i < size; i++) {
        z[i] = w[i] - z[i];
        q[size + i] = q[i] + w[i] / 2;
    }
}

bool fsi_quadratic_forward(const fsi_quadratic *c, fsi_mat X)
{
    const fsi_model *m = c->model;
    if (!factor(c, X.a))
        return false;
    for (long s = 0; s < c->n; s++) {
        fsi_copy(m->p, m->z_initial, fsi_row(c->z, s));
        fsi_energy_force(&m->energy, fsi_row(X, s), fsi_row(c->F, s));
    }
    fsi_gemm(1, c->F, c->L, 0, c->g);

    if (m->drift)
        fsi_gemv(1, fsi_t(c->JL), m->drift, 0, c->push);
    for (long k = 0; k < c->steps; k++)
        step(c, k);
    for (long i = c->n; i < X.rows; i++) {
        fsi_copy(m->l, fsi_row(X, i - c->n), fsi_row(X, i));
        if (m->drift)
            fsi_axpy(m->l, 1, m->drift, fsi_row(X, i));
    }
    fsi_gemm(1, c->q, m->R, 1, X);
    return true;
}

/* z holds λz, and g holds λq. */
FSI_VECTORISED static void step_back(const fsi_quadratic *c, long k)
{
    const long p = c->z.cols, size = c->n * p;
    double *mu = block(c, c->mu, k).a, *Lz = c->z.a, *Lq = c->g.a, *r = c->r.a, *total = c->total.a;
#pragma omp simd
    for (long i = 0; i < size; i++) {
        Lq[i] += mu[i];
        r[i] = Lz[i] + Lq[i] / 2;
    }
    fsi_repeated_product(k, c->r, c->backward, c->pair);
    for (long s = 0; s < c->n; s++) {
        const double *solved = fsi_row(c->pair, s);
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
static void add_drift_terms(const fsi_quadratic *c, fsi_mat seeds, const fsi_gradient *gradient)
{
    const fsi_model *m = c->model;
    fsi_zero(m->p, c->moment);
    for (long k = 0; k < c->steps; k++)
        for (long s = 0; s < c->n; s++) {
            fsi_axpy(m->p, (double)k, fsi_row(block(c, c->mu, k), s), c->moment);
            fsi_axpy(m->l, (double)(k + 1), fsi_row(block(c, seeds, k + 1), s), gradient->drift);
        }
    fsi_gemv(1, c->JL, c->moment, 1, gradient->drift);
    fsi_energy_apply(&m->energy, c->F.a, m->drift, c->L.a);
    fsi_outer(1, c->moment, c->L.a, gradient->R);
}

void fsi_quadratic_backward(const fsi_quadratic *c, fsi_mat seeds, const fsi_gradient *gradient)
{
    fsi_gemm(1, fsi_rows(seeds, c->n, c->mu.rows), c->L, 0, c->mu);
    fsi_mat_zero(c->z);
    fsi_mat_zero(c->g);
    fsi_mat_zero(c->total);
    for (long k = c->steps - 1; k >= 0; k--)
        step_back(c, k);
    for (long s = 0; s < c->n; s++)
        fsi_axpy(c->z.cols, 1, fsi_row(c->z, s), gradient->z);
    fsi_gemm(0.5, fsi_t(c->mu), c->w, 0, c->dK);
    fsi_mat_add(1, c->dK, 1, gradient->W);
    fsi_gemm(1, fsi_t(c->mu), fsi_rows(c->q, 0, c->mu.rows), 0.5, c->dK);
    fsi_mat_copy(c->dK, c->M);
    fsi_mat_add(1, fsi_t(c->dK), 1, c->M);
    fsi_gemm(1, c->M, fsi_t(c->JL), 1, gradient->R);
    fsi_gemm(1, fsi_t(c->q), seeds, 1, gradient->R);
    fsi_gemm(1, fsi_t(c->total), c->F, 1, gradient->R);
    if (c->model->drift)
        add_drift_terms(c, seeds, gradient);
}
