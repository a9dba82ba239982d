/* With m the mean of z over a step of length h and L = Rᵀ, the discrete-gradient step solves
 *
 *     2 (m − z)/h = W m + Lᵀ f(x + ½ h L m) − c m,    z⁺ = 2m − z,    x⁺ = x + h L m,
 *     c = (E(x⁺) − E(x) + f_mid · (x⁺ − x)) / (h |m|²).
 *
 * Multiplying by h mᵀ gives V⁺ − V = h mᵀ D m ≤ 0, whatever E and L are. */
#include "rom/model/step.h"

#include "rom/peers/ode.h"
#include "rom/terms/fields.h"

#include <float.h>

fsi_status fsi_stepper_new(fsi_ctx *ctx, const fsi_model *model, fsi_stepper *out)
{
    const long p = model->p, l = model->l, monomials = fsi_flow_monomial_count(model->flow_degree);
    fsi_stepper s = {.model = model, .is_quadratic = fsi_energy_is(&model->energy, FSI_QUADRATIC)};
    s.is_linear = s.is_quadratic && !model->flow_degree && model->damping.rows == 0;
    double **const vectors[] = {&s.z,     &s.z_start, &s.f,     &s.f_start, &s.m,        &s.change,
                                &s.x_mid, &s.f_mid,   &s.x_end, &s.f_end,   &s.residual, &s.update};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], p + l);
    s.x = s.z + p;
    s.x_start = s.z_start + p;
    fsi_mat *const matrices[] = {&s.W, &s.A, &s.A_inverse, &s.L, &s.JL, &s.L_start};
    for (long k = 0; k < FSI_COUNT(matrices); k++)
        FSI_NEW_MAT(ctx, *matrices[k], k < 3 ? p : l, p);
    FSI_NEW(ctx, s.pivots, p);
    FSI_NEW_MAT(ctx, s.velocity, monomials, 2 * p);
    FSI_NEW_MAT(ctx, s.table, monomials, l / 2);
    FSI_NEW_MAT(ctx, s.table_start, monomials, l / 2);
    *out = s;
    return model->step == FSI_ODE ? fsi_ode_new(ctx, model, 1, false, &out->ode) : FSI_OK;
}

/* A⁻¹, with A = (2/h + c) I − W − ½ h Lᵀ J(x) L. */
static bool invert_jacobian(fsi_stepper *s, const double *x, double h, double c)
{
    fsi_energy_hessian(&s->model->energy, x, s->L, s->JL);
    fsi_mat_copy(s->W, s->A);
    fsi_gemm(-h / 2, fsi_t(s->L), s->JL, -1, s->A);
    fsi_mat_shift(s->A, 2 / h + c);
    return fsi_invert(s->A, s->A_inverse, s->pivots);
}

void fsi_stepper_start(fsi_stepper *s, const double *z, const double *x)
{
    const fsi_model *model = s->model;
    fsi_copy(model->p, z, s->z);
    fsi_copy(model->l, x, s->x);
    fsi_model_operator(model, s->W);
    if (model->flow_degree)
        fsi_flow_set_curl(model->flow_degree, model->R, s->velocity);
    else
        fsi_mat_copy(fsi_t(model->R), s->L);
    if (s->is_linear && model->step <= FSI_LINEARISED && !invert_jacobian(s, s->x, 1, 0))
        s->A_inverse.a[0] = NAN;
    s->E = fsi_energy_force(&model->energy, s->x, s->f);
}

double fsi_lyapunov(const fsi_stepper *s)
{
    return fsi_dot(s->model->p, s->z, s->z) / 2 + s->E;
}

/* Damping that grows with amplitude or with its square, and dry friction, which grows as the
 * amplitude falls. The offset keeps all three smooth at rest. */
void fsi_damping_terms(double v, double psi[FSI_DAMPING_TERMS], double slope[FSI_DAMPING_TERMS])
{
    const double amplitude = sqrt(fmax(v, 0) + 1e-4);
    psi[0] = amplitude;
    psi[1] = amplitude * amplitude;
    psi[2] = 1 / amplitude;
    slope[0] = psi[2] / 2;
    slope[1] = 1;
    slope[2] = -psi[2] * psi[2] * psi[2] / 2;
}

/* Fix W and L for this step: the damping at its start, and the fields at a predicted midpoint. */
static void freeze_coefficients(fsi_stepper *s, double h)
{
    const fsi_model *model = s->model;
    fsi_copy(model->p + model->l, s->z, s->z_start);
    fsi_copy(model->l, s->f, s->f_start);
    s->V_start = fsi_lyapunov(s);
    if (model->damping.rows > 0) {
        double psi[FSI_DAMPING_TERMS], slope[FSI_DAMPING_TERMS];
        fsi_damping_terms(s->V_start / model->damping_energy, psi, slope);
        for (long i = 0; i < model->p; i++)
            FSI_AT(s->W, i, i) =
                model->D[i] - fsi_dot(FSI_DAMPING_TERMS, fsi_row(model->damping, i), psi);
    }
    if (!model->flow_degree)
        return;
    fsi_flow_tabulate(model->flow_degree, model->flow_length, s->x, s->table_start);
    fsi_flow_evaluate(s->table_start, s->velocity, s->L_start);
    fsi_copy(model->l, s->x, s->x_mid);
    fsi_gemv(h / 2, s->L_start, s->z, 1, s->x_mid);
    fsi_flow_tabulate(model->flow_degree, model->flow_length, s->x_mid, s->table);
    fsi_flow_evaluate(s->table, s->velocity, s->L);
}

static void place_points(fsi_stepper *s, double h)
{
    fsi_gemv(h, s->L, s->m, 0, s->change);
    for (long i = 0; i < s->model->l; i++) {
        s->x_mid[i] = s->x[i] + s->change[i] / 2;
        s->x_end[i] = s->x[i] + s->change[i];
    }
}

/* m = A⁻¹ (2z/h + Lᵀ f(x)): the paper's step, which is exact for a quadratic energy. */
static bool solve_linearised(fsi_stepper *s, double h)
{
    if (!s->is_linear && !invert_jacobian(s, s->x, h, 0))
        return false;
    fsi_copy(s->model->p, s->z, s->residual);
    fsi_gemv(1, fsi_t(s->L), s->f, 2 / h, s->residual);
    fsi_gemv(1, s->A_inverse, s->residual, 0, s->m);
    s->correction = 0;
    place_points(s, h);
    return fsi_all_finite(s->model->p, s->m);
}

/* Set c and the residual at the current m. Returns the round-off in an energy difference here. */
static double evaluate_residual(fsi_stepper *s, double h)
{
    const long p = s->model->p, l = s->model->l;
    fsi_energy_force(&s->model->energy, s->x_mid, s->f_mid);
    const double E_end = fsi_energy_force(&s->model->energy, s->x_end, s->f_end);
    const double defect = E_end - s->E + fsi_dot(l, s->f_mid, s->change),
                 speed = fsi_dot(p, s->m, s->m);
    const double noise =
        2 * DBL_EPSILON *
        (fabs(E_end) + fabs(s->E) + sqrt(fsi_dot(l, s->f_mid, s->f_mid) * fsi_dot(l, s->x, s->x)));
    s->correction = fabs(defect) <= noise || speed == 0 ? 0 : defect / (h * speed);
    for (long i = 0; i < p; i++)
        s->residual[i] = 2 * (s->z[i] - s->m[i]) / h - s->correction * s->m[i];
    fsi_gemv(1, s->W, s->m, 1, s->residual);
    fsi_gemv(1, fsi_t(s->L), s->f_mid, 1, s->residual);
    return noise;
}

/* Chord iterations from the linearised solution. */
static bool solve_nonlinear(fsi_stepper *s, double h)
{
    const long p = s->model->p;
    const double tolerance = 1e-14 * sqrt(fabs(s->V_start));
    double previous = INFINITY;
    for (int iteration = 0; iteration < 40; iteration++) {
        const double noise = evaluate_residual(s, h);
        fsi_gemv(1, s->A_inverse, s->residual, 0, s->update);
        fsi_axpy(p, 1, s->update, s->m);
        place_points(s, h);
        const double size = sqrt(fsi_dot(p, s->update, s->update)),
                     rate = iteration ? size / previous : 1;
        if (size * fmin(1, 2 * rate) <= tolerance)
            return true;
        if (!(rate < 0.7) && iteration) /* stalled: at round-off, or for good */
            return size * (size + sqrt(fsi_dot(p, s->m, s->m))) <= 4 * noise;
        previous = size;
    }
    return false;
}

/* x += γ f(x), with γ halved until the energy does not rise. */
static void apply_leak(fsi_stepper *s, double h)
{
    const fsi_model *model = s->model;
    const double before = s->E;
    fsi_copy(model->l, s->f, s->f_end);
    s->leak = h * model->leak;
    for (int halvings = 0; s->leak != 0; halvings++) {
        for (long i = 0; i < model->l; i++)
            s->x[i] = s->x_end[i] + s->leak * s->f_end[i];
        s->E = fsi_energy_force(&model->energy, s->x, s->f);
        if (s->E <= before || halvings > 30)
            break;
        s->leak = halvings < 30 ? s->leak / 2 : DBL_MIN; /* in the end, too little to move x */
    }
}

static void accept(fsi_stepper *s, double h)
{
    for (long i = 0; i < s->model->p; i++)
        s->z[i] = 2 * s->m[i] - s->z[i];
    fsi_copy(s->model->l, s->x_end, s->x);
    s->E = fsi_energy_force(&s->model->energy, s->x, s->f);
    apply_leak(s, h);
}

static bool try_step(fsi_stepper *s, double h)
{
    freeze_coefficients(s, h);
    if (!solve_linearised(s, h) ||
        !(s->is_quadratic || s->model->step == FSI_LINEARISED || solve_nonlinear(s, h)))
        return false;
    accept(s, h);
    return true;
}

bool fsi_step_whole(fsi_stepper *s)
{
    return try_step(s, 1);
}

/* Shorter steps where the equation is too hard. Each lowers V, and so does giving up on the rest
 * of the step, which only a state at a kink of the energy or far too stiff for it comes to. */
static void step_in_parts(fsi_stepper *s)
{
    double left = 1, h = 0.5;
    for (int attempt = 0; left > 0 && attempt < 2000 && h > 1e-12; attempt++) {
        h = fmin(h, left);
        if (try_step(s, h)) {
            left -= h;
            h *= 1.25;
        } else {
            h /= 2;
        }
    }
}

static void step_explicitly(fsi_stepper *s)
{
    const fsi_model *model = s->model;
    fsi_copy(model->p, s->z, s->m);
    if (model->step == FSI_DMD) {
        fsi_gemv(1, s->W, s->m, 0, s->z);
        fsi_copy(model->l, model->rest, s->x);
        fsi_gemv(1, s->L, s->z, 1, s->x);
        return;
    }
    fsi_gemv(1, s->W, s->m, 1, s->z);
    fsi_gemv(1, model->R, s->f, 1, s->z);
    fsi_gemv(1, s->L, s->m, 1, s->x);
}

bool fsi_step(fsi_stepper *s)
{
    const fsi_model *model = s->model;
    const bool drifts = model->drift && !model->moving_frame,
               implicit = model->step <= FSI_LINEARISED;
    bool good = true;
    if (model->step == FSI_ODE)
        good = fsi_ode_advance(s->ode, s->z);
    else if (!implicit)
        step_explicitly(s);
    else
        good = try_step(s, 1);
    if (!good && model->step == FSI_DISCRETE_GRADIENT && !s->is_quadratic && isfinite(s->V_start)) {
        step_in_parts(s);
        good = true;
    }
    if (drifts)
        fsi_axpy(model->l, 1, model->drift, s->x);
    if (drifts || !implicit)
        s->E = fsi_energy_force(&model->energy, s->x, s->f);
    return good && fabs(fsi_lyapunov(s)) < 1e290 && fsi_dot(model->l, s->x, s->x) < 1e290;
}
