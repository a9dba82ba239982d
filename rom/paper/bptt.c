/* One step is  w = M⁻¹(2z + R f),  z⁺ = w − z,  x⁺ = x + ½ Rᵀw,  with M = I − ½W − ¼ R J Rᵀ.
 * Its adjoint, with μ = M⁻ᵀ(λz + ½ R λx), a = Rᵀμ and b = Rᵀw, is
 *
 *     ∂W += ½ μ wᵀ,    ∂R += w (½λx + ¼Ja)ᵀ + μ (f + ¼Jb)ᵀ,
 *     λz ← 2μ − λz,    λx ← λx + Ja + ¼ ∇(aᵀ J b).
 *
 * Series are rows, so every product is one GEMM; the vectors of all steps are kept, so that ∂W and
 * ∂R take one GEMM each at the end. A quadratic energy takes the shorter way of quadratic.c. */
#include "rom/paper/bptt.h"

#include "rom/paper/quadratic.h"
#include "rom/peers/ode.h"
#include "shared/parallel.h"

struct fsi_bptt {
    const fsi_model *model;
    const fsi_dataset *data;
    long steps, n, p, l;
    fsi_quadratic *quadratic; /* or NULL */
    /* A block of n rows for each step. */
    fsi_mat Y, seeds; /* (z, x), and ∂loss/∂x */
    fsi_mat w, mu, b;
    fsi_mat with_w, with_mu; /* the factors of w and μ in ∂R; the latter starts as f */
    fsi_mat adjoint, rhs, a, Ja;
    /* M₀⁻¹, where M₀ is M without J; M₀⁻¹R, M₀⁻ᵀR and RᵀM₀⁻¹R. */
    fsi_mat W, M, inverse, G[2], H, L, JL;
    int *pivots;
    double *base, *product, *previous, *x;
    fsi_gradient gradient;
    fsi_ode *ode[2];
    double *ode_state;
};

fsi_status fsi_bptt_new(fsi_ctx *ctx, const fsi_model *model, const fsi_dataset *data,
                        fsi_bptt **out)
{
    const long n = data->count, p = model->p, l = model->l;
    fsi_bptt *b;
    FSI_NEW(ctx, b, 1);
    *b = (fsi_bptt){.model = model, .data = data, .n = n, .p = p, .l = l};
    for (long s = 0; s < n; s++)
        for (long k = 0; k < data->series[s].x.rows; k++) {
            const fsi_between between = fsi_between_steps(data->series[s].at[k]);
            b->steps = fsi_max(b->steps, between.first + between.count - 1);
        }
    const long all = b->steps * n, coupled = l > 4 * p ? 0 : l;
    const fsi_shape shapes[] = {
        {&b->Y, all + n, p + l}, {&b->seeds, all + n, l}, {&b->w, all, p},
        {&b->mu, all, p},        {&b->b, all, l},         {&b->with_w, all, l},
        {&b->with_mu, all, l},   {&b->adjoint, n, p + l}, {&b->rhs, n, p},
        {&b->a, n, l},           {&b->Ja, n, l},          {&b->W, p, p},
        {&b->M, p, p},           {&b->inverse, p, p},     {&b->G[0], p, l},
        {&b->G[1], p, l},        {&b->H, coupled, l},     {&b->L, l, p},
        {&b->JL, l, p},          {&b->gradient.W, p, p},  {&b->gradient.R, p, l}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    double **const vectors[] = {&b->base, &b->product,    &b->previous,
                                &b->x,    &b->gradient.z, &b->gradient.drift};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], p + l);
    FSI_NEW(ctx, b->pivots, p);
    for (int backwards = 0; backwards < 2 && model->step == FSI_ODE; backwards++)
        FSI_TRY(fsi_ode_new(ctx, model, n, backwards, &b->ode[backwards]));
    FSI_NEW(ctx, b->ode_state, model->step == FSI_ODE ? (2 * n + p) * (p + l) : 0);
    *out = b;
    return model->step <= FSI_LINEARISED && fsi_energy_is(&model->energy, FSI_QUADRATIC)
               ? fsi_quadratic_new(ctx, model, n, b->steps, &b->quadratic)
               : FSI_OK;
}

static fsi_mat block(const fsi_bptt *b, fsi_mat all, long step)
{
    return fsi_rows(all, step * b->n, b->n);
}

/* M, or its transpose, with J at x; without J if x is NULL. */
static void form_matrix(const fsi_bptt *b, const double *x, bool transposed)
{
    fsi_mat_add(-0.5, transposed ? fsi_t(b->W) : b->W, 0, b->M);
    fsi_mat_shift(b->M, 1);
    if (!x)
        return;
    fsi_energy_hessian(&b->model->energy, x, b->L, b->JL);
    fsi_gemm(-0.25, b->model->R, b->JL, 1, b->M);
}

/* The one factorisation of an iteration. */
static bool factor(const fsi_bptt *b)
{
    const fsi_mat R = b->model->R;
    fsi_mat_copy(fsi_t(R), b->L);
    form_matrix(b, NULL, false);
    if (!fsi_invert(b->M, b->inverse, b->pivots))
        return false;
    fsi_gemm(1, b->inverse, R, 0, b->G[0]);
    fsi_gemm(1, fsi_t(b->inverse), R, 0, b->G[1]);
    fsi_gemm(1, fsi_rows(b->L, 0, b->H.rows), b->G[0], 0, b->H);
    return true;
}

/* v += ¼ RᵀM₀⁻¹R Jv, as one product unless that matrix is far larger than its factors. */
static void feed_back(const fsi_bptt *b, bool transposed, const double *Jv, double *v)
{
    if (b->H.rows > 0) {
        fsi_gemv(0.25, transposed ? fsi_t(b->H) : b->H, Jv, 1, v);
    } else {
        fsi_gemv(0.25, b->G[transposed], Jv, 0, b->product);
        fsi_gemv(1, b->L, b->product, 1, v);
    }
}

/* u arrives as M₀⁻¹ rhs and v as Rᵀu; they leave as M⁻¹ rhs and Rᵀu, with Jv. ¼ R J Rᵀ is usually
 * small, so a fixed-point iteration beats factoring M, which remains for when it is not. */
static bool solve_nonlinear(const fsi_bptt *b, const double *x, const double *rhs, bool transposed,
                            double *u, double *v, double *Jv)
{
    const long l = b->l;
    const double size = fsi_dot(l, v, v);
    double last = size;
    fsi_copy(l, v, b->base);
    for (int iteration = 0; iteration < 40; iteration++) {
        fsi_energy_apply(&b->model->energy, x, v, Jv);
        fsi_copy(l, v, b->previous);
        fsi_copy(l, b->base, v);
        feed_back(b, transposed, Jv, v);
        fsi_axpy(l, -1, v, b->previous);
        const double change = fsi_dot(l, b->previous, b->previous);
        if (change <= 1e-26 * size) {
            fsi_gemv(0.25, b->G[transposed], Jv, 1, u);
            return true;
        }
        if (!(change < 0.3 * last))
            break;
        last = change;
    }
    form_matrix(b, x, transposed);
    fsi_copy(b->p, rhs, u);
    const bool solved = fsi_solve(b->M, fsi_view(u, b->p, 1), b->pivots);
    fsi_gemv(1, b->L, u, 0, v);
    fsi_energy_apply(&b->model->energy, x, v, Jv);
    return solved;
}

/* From b->rhs: U = rows of M⁻¹ rhs (or M⁻ᵀ rhs), V = rows of Rᵀu, and b->Ja = rows of J v. */
static bool solve(const fsi_bptt *b, fsi_mat X, bool transposed, fsi_mat U, fsi_mat V)
{
    fsi_gemm(1, b->rhs, transposed ? b->inverse : fsi_t(b->inverse), 0, U);
    fsi_gemm(1, U, b->model->R, 0, V);

    for (long s = 0; s < b->n; s++)
        if (!solve_nonlinear(b, fsi_row(X, s), fsi_row(b->rhs, s), transposed, fsi_row(U, s),
                             fsi_row(V, s), fsi_row(b->Ja, s)))
            return false;
    return true;
}

static bool forward(const fsi_bptt *b, long k)
{
    const fsi_model *m = b->model;
    const fsi_mat now = block(b, b->Y, k), next = block(b, b->Y, k + 1),
                  F = block(b, b->with_mu, k), w = block(b, b->w, k);
    const fsi_mat Z = fsi_cols(now, 0, b->p), X = fsi_cols(now, b->p, b->l),
                  Z_next = fsi_cols(next, 0, b->p), X_next = fsi_cols(next, b->p, b->l);
    fsi_mat_copy(now, next);
    if (m->step == FSI_ODE)
        return fsi_ode_advance(b->ode[0], next.a);
    for (long s = 0; s < b->n; s++)
        fsi_energy_force(&m->energy, fsi_row(X, s), fsi_row(F, s));
    if (m->step == FSI_EULER) {
        fsi_gemm(1, Z, fsi_t(b->W), 1, Z_next);
        fsi_gemm(1, F, fsi_t(m->R), 1, Z_next);
        fsi_gemm(1, Z, m->R, 1, X_next);
        return true;
    }
    fsi_mat_copy(Z, b->rhs);
    fsi_gemm(1, F, fsi_t(m->R), 2, b->rhs);
    if (!solve(b, X, false, w, block(b, b->b, k)))
        return false;
    fsi_mat_add(0.25, b->Ja, 1, F);
    fsi_mat_add(1, w, -1, Z_next);
    fsi_mat_add(0.5, block(b, b->b, k), 1, X_next);
    return true;
}

/* Euler's gradient has the midpoint's form, with μ = λz and w = 2z. */
static void backward_euler(const fsi_bptt *b, long k, fsi_mat Lz, fsi_mat Lx)
{
    const fsi_mat mu = block(b, b->mu, k), now = block(b, b->Y, k);
    fsi_mat_copy(Lz, mu);
    fsi_mat_add(2, fsi_cols(now, 0, b->p), 0, block(b, b->w, k));
    fsi_mat_add(0.5, Lx, 0, block(b, b->with_w, k));
    fsi_gemm(1, mu, b->W, 1, Lz);
    fsi_gemm(1, Lx, fsi_t(b->model->R), 1, Lz);
    fsi_gemm(1, mu, b->model->R, 0, b->a);
    for (long s = 0; s < b->n; s++)
        fsi_energy_apply(&b->model->energy, fsi_row(now, s) + b->p, fsi_row(b->a, s),
                         fsi_row(b->Ja, s));
    fsi_mat_add(1, b->Ja, 1, Lx);
}

/* The state is reset from the forward pass at every step, since running it backwards is unstable.
 */
static bool backward_ode(const fsi_bptt *b, long k)
{
    const long size = b->n * (b->p + b->l);
    fsi_copy(size, block(b, b->Y, k + 1).a, b->ode_state);
    fsi_copy(size, b->adjoint.a, b->ode_state + size);
    fsi_zero(b->p * (b->p + b->l), b->ode_state + 2 * size);
    const bool solved = fsi_ode_advance(b->ode[1], b->ode_state);
    fsi_copy(size, b->ode_state + size, b->adjoint.a);
    fsi_axpy(b->p * b->p, 1, b->ode_state + 2 * size, b->gradient.W.a);
    fsi_axpy(b->p * b->l, 1, b->ode_state + 2 * size + b->p * b->p, b->gradient.R.a);
    return solved;
}

static bool backward(const fsi_bptt *b, long k)
{
    const fsi_mat Lz = fsi_cols(b->adjoint, 0, b->p), Lx = fsi_cols(b->adjoint, b->p, b->l),
                  X = fsi_cols(block(b, b->Y, k), b->p, b->l);
    const fsi_mat mu = block(b, b->mu, k), with_w = block(b, b->with_w, k);
    fsi_mat_add(1, block(b, b->seeds, k + 1), 1, Lx);
    for (long s = 0; b->model->drift && s < b->n; s++)
        fsi_axpy(b->l, 1, fsi_row(Lx, s), b->gradient.drift);
    if (b->model->step == FSI_ODE)
        return backward_ode(b, k);
    if (b->model->step == FSI_EULER) {
        backward_euler(b, k, Lz, Lx);
        return true;
    }
    fsi_mat_copy(Lz, b->rhs);
    fsi_gemm(0.5, Lx, fsi_t(b->model->R), 1, b->rhs);
    if (!solve(b, X, true, mu, b->a))
        return false;
    fsi_mat_add(0.5, Lx, 0, with_w);
    fsi_mat_add(0.25, b->Ja, 1, with_w);
    fsi_mat_add(2, mu, -1, Lz);
    fsi_mat_add(1, b->Ja, 1, Lx);
    for (long s = 0; s < b->n; s++) {
        fsi_energy_third(&b->model->energy, fsi_row(X, s), fsi_row(b->a, s),
                         fsi_row(block(b, b->b, k), s), b->x);
        fsi_axpy(b->l, 0.25, b->x, fsi_row(Lx, s));
    }
    return true;
}

/* Returns |x̃ − x|² for sample k of series s, and adds `weight` times its gradient to the seeds. */
FSI_VECTORISED static double seed_sample(const fsi_bptt *b, long s, long k, double weight)
{
    const fsi_samples *series = &b->data->series[s];
    const fsi_between between = fsi_between_steps(series->at[k]);
    const double *measured = fsi_row(series->x, k),
                 *x = fsi_row(b->Y, between.first * b->n + s) + b->p;
    const long l = b->l;
    double *error = b->x, sum = 0;
#pragma omp simd
    for (long j = 0; j < l; j++)
        error[j] = between.weight[0] * x[j] - measured[j];
    for (long i = 1; i < between.count; i++)
        fsi_axpy(l, between.weight[i], x + i * b->n * b->Y.stride, error);
#pragma omp simd reduction(+ : sum)
    for (long j = 0; j < l; j++) {
        const double value = error[j];
        error[j] = isnan(measured[j]) ? 0 : value;
        sum += error[j] * error[j];
    }
    for (long i = 0; i < between.count; i++)
        fsi_axpy(l, 2 * weight * between.weight[i], error,
                 fsi_row(b->seeds, (between.first + i) * b->n + s));
    return sum;
}

static double seed_from_loss(const fsi_bptt *b)
{
    const double per_sample = 1 / (double)(fsi_dataset_size(b->data) - b->n);
    double loss = 0;
    fsi_mat_zero(b->seeds);
    for (long s = 0; s < b->n; s++)
        for (long k = 1; k < b->data->series[s].x.rows; k++)
            loss += seed_sample(b, s, k, per_sample);
    return loss * per_sample;
}

static bool run_forward(const fsi_bptt *b)
{
    const fsi_model *m = b->model;

    for (long s = 0; s < b->n; s++) {
        fsi_copy(b->p, m->z_initial, fsi_row(b->Y, s));
        fsi_copy(b->l, b->data->series[s].x.a, fsi_row(b->Y, s) + b->p);
    }
    if (b->quadratic)
        return fsi_quadratic_forward(b->quadratic, fsi_cols(b->Y, b->p, b->l));
    fsi_model_operator(m, b->W);
    if (m->step <= FSI_LINEARISED && !factor(b))
        return false;
    for (long k = 0; k < b->steps; k++) {
        if (!forward(b, k))
            return false;
        for (long s = 0; m->drift && s < b->n; s++)
            fsi_axpy(b->l, 1, m->drift, fsi_row(block(b, b->Y, k + 1), s) + b->p);
    }
    return true;
}

static bool run_backward(const fsi_bptt *b)
{
    const fsi_gradient *g = &b->gradient;
    fsi_mat_zero(b->adjoint);
    for (long k = b->steps - 1; k >= 0; k--)
        if (!backward(b, k))
            return false;
    for (long s = 0; s < b->n; s++)
        fsi_axpy(b->p, 1, fsi_row(b->adjoint, s), g->z);
    if (b->model->step != FSI_ODE) {
        fsi_gemm(0.5, fsi_t(b->mu), b->w, 0, g->W);
        fsi_gemm(1, fsi_t(b->w), b->with_w, 0, g->R);
        fsi_gemm(1, fsi_t(b->mu), b->with_mu, 1, g->R);
    }
    return true;
}

double fsi_bptt_run(fsi_bptt *b, fsi_gradient *gradient)
{
    *gradient = b->gradient;
    const double loss = run_forward(b) ? seed_from_loss(b) : NAN;
    fsi_mat_zero(gradient->W);
    fsi_mat_zero(gradient->R);
    fsi_zero(b->l, gradient->drift);
    fsi_zero(b->p, gradient->z);
    if (!isfinite(loss))
        return NAN;
    if (b->quadratic)
        fsi_quadratic_backward(b->quadratic, b->seeds, gradient);
    return b->quadratic || run_backward(b) ? loss : NAN;
}
