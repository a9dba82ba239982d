/* With m the mean of z over a step of length h and L = Rᵀ, the discrete-gradient step solves
 *
 *     2 (m − z)/h = W m + Lᵀ f(x + ½ h L m) − c m,    z⁺ = 2m − z,    x⁺ = x + h L m,
 *     c = (E(x⁺) − E(x) + f_mid · (x⁺ − x)) / (h |m|²).
 *
 * Multiplying by h mᵀ gives V⁺ − V = h mᵀ W m, whatever E and L are. The terms set W and L. */
#include "rom/dissipative/step/step.h"

#include <float.h>

enum {
    MAX_ITERATIONS = 40, /* of the chord method */
    MAX_PARTS = 2000     /* attempts at parts of one step */
};
static const double tolerance = 1e-14; /* on m, relative to √V */
static const double stalled = 0.7;     /* the ratio of two updates past which iterating is futile */
static const double shortest_part = 1e-12, part_growth = 1.25;
static const double overflow = 1e290; /* V or |x|² */

fsi_status fsi_dissipative_run_new(fsi_ctx *ctx, const fsi_dissipative *model,
                                   fsi_dissipative_run *out)
{
    const long p = model->p, l = model->l;
    fsi_equation *eq = &out->eq;
    *out = (fsi_dissipative_run){.eq.model = model,
                                 .is_quadratic = fsi_energy_is(&model->energy, FSI_QUADRATIC)};
    double **const vectors[] = {&eq->z,     &eq->z_start, &eq->f,         &eq->f_start,
                                &eq->m,     &eq->change,  &eq->x_mid,     &eq->f_mid,
                                &eq->x_end, &eq->f_end,   &out->residual, &out->update};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], p + l);
    eq->x = eq->z + p;
    eq->x_start = eq->z_start + p;
    FSI_NEW(ctx, out->pivots, p);
    out->n_terms = fsi_terms_of(model, out->terms);
    out->is_constant = out->is_quadratic;
    for (long k = 0; k < out->n_terms; k++) {
        out->is_constant = out->is_constant && !out->terms[k]->varies;
        if (out->terms[k]->prepare)
            FSI_TRY(out->terms[k]->prepare(ctx, model, &out->work[k]));
    }
    const fsi_shape shapes[] = {
        {&eq->W, p, p}, {&eq->L, l, p}, {&out->JL, l, p}, {&out->A, p, p}, {&out->A_inverse, p, p}};
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

/* A⁻¹, with A = (2/h) I − W − ½ h Lᵀ J(x) L. */
static bool invert_jacobian(fsi_dissipative_run *s)
{
    const fsi_equation *eq = &s->eq;
    fsi_energy_hessian(&eq->model->energy, eq->x, eq->L, s->JL);
    fsi_mat_copy(eq->W, s->A);
    fsi_gemm(-eq->h / 2, fsi_t(eq->L), s->JL, -1, s->A);
    fsi_mat_shift(s->A, 2 / eq->h);
    return fsi_invert(s->A, s->A_inverse, s->pivots);
}

static void start_terms(fsi_dissipative_run *s)
{
    s->eq.h = 1;
    for (long k = 0; k < s->n_terms; k++)
        if (s->terms[k]->start)
            s->terms[k]->start(&s->eq, s->work[k]);
    s->eq.E = fsi_energy_force(&s->eq.model->energy, s->eq.x, s->eq.f);
}

static void freeze_terms(fsi_dissipative_run *s)
{
    for (long k = 0; k < s->n_terms; k++)
        if (s->terms[k]->freeze)
            s->terms[k]->freeze(&s->eq, s->work[k]);
}

void fsi_dissipative_start(fsi_dissipative_run *s, const double *state)
{
    fsi_copy(s->eq.model->p + s->eq.model->l, state, s->eq.z);
    start_terms(s);
    if (s->is_constant && !invert_jacobian(s))
        s->A_inverse.a[0] = NAN;
}

void fsi_dissipative_rest_at(fsi_dissipative_run *s, const double *x)
{
    fsi_zero(s->eq.model->p, s->eq.z);
    fsi_copy(s->eq.model->l, x, s->eq.x);
    start_terms(s);
    s->eq.V_start = 0;
    freeze_terms(s);
}

double fsi_lyapunov(const fsi_dissipative_run *s)
{
    return fsi_dot(s->eq.model->p, s->eq.z, s->eq.z) / 2 + s->eq.E;
}

static void place_points(const fsi_equation *eq)
{
    fsi_gemv(eq->h, eq->L, eq->m, 0, eq->change);
    for (long i = 0; i < eq->model->l; i++) {
        eq->x_mid[i] = eq->x[i] + eq->change[i] / 2;
        eq->x_end[i] = eq->x[i] + eq->change[i];
    }
}

/* m = A⁻¹ (2z/h + Lᵀ f(x)), which is exact for a quadratic energy. */
static bool solve_linearised(fsi_dissipative_run *s)
{
    fsi_equation *eq = &s->eq;
    if (!s->is_constant && !invert_jacobian(s))
        return false;
    fsi_copy(eq->model->p, eq->z, s->residual);
    fsi_gemv(1, fsi_t(eq->L), eq->f, 2 / eq->h, s->residual);
    fsi_gemv(1, s->A_inverse, s->residual, 0, eq->m);
    eq->correction = 0;
    place_points(eq);
    return fsi_all_finite(eq->model->p, eq->m);
}

/* The equation itself: set c and the residual at the current m. Returns the round-off in an energy
 * difference here. */
static double evaluate_residual(fsi_equation *eq, double *residual)
{
    const fsi_energy *energy = &eq->model->energy;
    const long p = eq->model->p, l = eq->model->l;
    fsi_energy_force(energy, eq->x_mid, eq->f_mid);
    const double E_end = fsi_energy_force(energy, eq->x_end, eq->f_end);
    const double defect = E_end - eq->E + fsi_dot(l, eq->f_mid, eq->change),
                 speed = fsi_dot(p, eq->m, eq->m);
    const double work_size = sqrt(fsi_dot(l, eq->f_mid, eq->f_mid) * fsi_dot(l, eq->x, eq->x)),
                 noise = 2 * DBL_EPSILON * (fabs(E_end) + fabs(eq->E) + work_size);
    eq->correction = fabs(defect) <= noise || speed == 0 ? 0 : defect / (eq->h * speed);
    for (long i = 0; i < p; i++)
        residual[i] = 2 * (eq->z[i] - eq->m[i]) / eq->h - eq->correction * eq->m[i];
    fsi_gemv(1, eq->W, eq->m, 1, residual);
    fsi_gemv(1, fsi_t(eq->L), eq->f_mid, 1, residual);
    return noise;
}

/* Chord iterations from the linearised solution. */
static bool solve_nonlinear(fsi_dissipative_run *s)
{
    fsi_equation *eq = &s->eq;
    const long p = eq->model->p;
    const double enough = tolerance * sqrt(fabs(eq->V_start));
    double previous = INFINITY;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const double noise = evaluate_residual(eq, s->residual);
        fsi_gemv(1, s->A_inverse, s->residual, 0, s->update);
        fsi_axpy(p, 1, s->update, eq->m);
        place_points(eq);
        const double size = sqrt(fsi_dot(p, s->update, s->update)),
                     rate = iteration ? size / previous : 1;
        if (size * fmin(1, 2 * rate) <= enough)
            return true;
        if (iteration > 0 && !(rate < stalled)) /* good only if that is at round-off */
            return size * (size + sqrt(fsi_dot(p, eq->m, eq->m))) <= 4 * noise;
        previous = size;
    }
    return false;
}

static void accept(fsi_dissipative_run *s)
{
    fsi_equation *eq = &s->eq;
    for (long i = 0; i < eq->model->p; i++)
        eq->z[i] = 2 * eq->m[i] - eq->z[i];
    fsi_copy(eq->model->l, eq->x_end, eq->x);
    eq->E = fsi_energy_force(&eq->model->energy, eq->x, eq->f);
    fsi_copy(eq->model->l, eq->f, eq->f_end);
    for (long k = 0; k < s->n_terms; k++)
        if (s->terms[k]->post_step)
            s->terms[k]->post_step(eq, s->work[k]);
}

static bool try_step(fsi_dissipative_run *s, double h)
{
    fsi_equation *eq = &s->eq;
    eq->h = h;
    fsi_copy(eq->model->p + eq->model->l, eq->z, eq->z_start);
    fsi_copy(eq->model->l, eq->f, eq->f_start);
    eq->V_start = fsi_lyapunov(s);
    freeze_terms(s);
    if (!solve_linearised(s) || !(s->is_quadratic || solve_nonlinear(s)))
        return false;
    accept(s);
    return true;
}

bool fsi_undivided_step(fsi_dissipative_run *s)
{
    return try_step(s, 1);
}

/* Shorter steps where the equation is too hard. Each lowers V, and so does giving up on the rest
 * of the step, which only a state at a kink of the energy or far too stiff for it comes to. */
static void step_in_parts(fsi_dissipative_run *s)
{
    double left = 1, h = 0.5;
    for (int attempt = 0; left > 0 && attempt < MAX_PARTS && h > shortest_part; attempt++) {
        h = fmin(h, left);
        if (try_step(s, h)) {
            left -= h;
            h *= part_growth;
        } else {
            h /= 2;
        }
    }
}

bool fsi_dissipative_step(fsi_dissipative_run *s)
{
    if (!fsi_undivided_step(s)) {
        if (s->is_quadratic || !isfinite(s->eq.V_start))
            return false;
        step_in_parts(s);
    }
    return fabs(fsi_lyapunov(s)) < overflow && fsi_dot(s->eq.model->l, s->eq.x, s->eq.x) < overflow;
}
