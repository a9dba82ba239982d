/* Differentiating the step's equation (step.c, with h = 1), and writing U = dL m, gives
 *
 *     A dm = 2 dz + dW m + dLᵀ f_mid + Lᵀ ∂f/∂θ + (J L)ᵀ (dx + ½U) − m dc,
 *     |m|² dc = α·dx + β·U + ∂/∂θ (E_end − E + f_mid·Δ)    (its part in dm is moved into A),
 *
 * with Δ = L m, α = f − f_end + J Δ and β = f_mid − f_end + ½ J Δ. */
#include "rom/model/tangent.h"

#include "rom/terms/fields.h"
#include "shared/energy/learned.h"
#include "shared/parallel.h"

struct fsi_tangent {
    const fsi_parameters *parameters;
    fsi_mat rhs, U, shifted, moved; /* p, l, l and l rows */
    fsi_mat JL, A, fields, slope[2], pull;
    fsi_mat direction_velocity, velocity_slope;
    int *pivots;
    double *f_mid, *alpha, *beta, *along, *row, *mean;
    const fsi_term *learned; /* NULL unless its parameters are fitted */
    fsi_mat df, Ldf;
    double *dE_start, *dE_end, *dE_mid;
};

void fsi_parameter_add(const fsi_parameters *parameters, long k, double change, fsi_model *model)
{
    const fsi_parameter a = parameters->list[k];
    switch (a.kind) {
    case FSI_FIT_D:
        model->D[a.i] += change;
        break;
    case FSI_FIT_S:
        FSI_AT(model->S, a.i, a.j) += change;
        FSI_AT(model->S, a.j, a.i) = -FSI_AT(model->S, a.i, a.j);
        break;
    case FSI_FIT_R:
        fsi_axpy(model->R.cols, change, fsi_row(parameters->directions, a.j),
                 fsi_row(model->R, a.i));
        break;
    case FSI_FIT_LEAK:
        model->leak += change;
        break;
    case FSI_FIT_DAMPING:
        FSI_AT(model->damping, a.i, a.j) += change;
        break;
    case FSI_FIT_ENERGY:
        fsi_learned_parts(model->energy.terms).A.a[a.j] += change;
        break;
    }
}

fsi_status fsi_tangent_new(fsi_ctx *ctx, const fsi_model *model, const fsi_parameters *parameters,
                           long columns, fsi_tangent **out)
{
    const long p = model->p, l = model->l, n_directions = parameters->directions.rows;
    fsi_tangent *t;
    FSI_NEW(ctx, t, 1);
    t->parameters = parameters;
    for (long k = 0; k < parameters->count; k++)
        if (parameters->list[k].kind == FSI_FIT_ENERGY)
            t->learned = model->energy.terms;
    const long n_energy = t->learned ? fsi_learned_parameter_count(t->learned) : 0;
    const fsi_shape shapes[] = {
        {&t->rhs, p, columns},
        {&t->U, l, columns},
        {&t->shifted, l, columns},
        {&t->moved, l, columns},
        {&t->JL, l, p},
        {&t->A, p, p},
        {&t->fields, l, n_directions},
        {&t->slope[0], l, p},
        {&t->slope[1], l, p},
        {&t->pull, l, p},
        {&t->velocity_slope, fsi_flow_monomial_count(model->flow_degree), 2 * p},
        {&t->df, l, n_energy},
        {&t->Ldf, p, n_energy}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    double **const vectors[] = {&t->f_mid, &t->alpha,    &t->beta,   &t->along, &t->row,
                                &t->mean,  &t->dE_start, &t->dE_end, &t->dE_mid};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], p + l + n_directions + n_energy + 2 * columns);
    FSI_NEW(ctx, t->pivots, p);
    *out = t;
    if (model->flow_degree)
        return fsi_flow_curl(ctx, model->flow_degree, parameters->directions,
                             &t->direction_velocity);
    fsi_mat_copy(fsi_t(parameters->directions), t->fields);
    return FSI_OK;
}

/* U = dL v for the parameters of R, whose fields are in t->fields. */
static void vary_coupling(const fsi_tangent *t, const double *v, fsi_mat U)
{
    fsi_mat_zero(U);
    for (long k = 0; k < t->parameters->count; k++) {
        const fsi_parameter a = t->parameters->list[k];
        for (long i = 0; a.kind == FSI_FIT_R && i < U.rows; i++)
            fsi_row(U, i)[k] = v[a.i] * fsi_row(t->fields, i)[a.j];
    }
}

/* t->shifted = dx less the motion of the centroid, which the fields follow. */
static void centre(const fsi_tangent *t, fsi_mat dx)
{
    const long n = dx.rows / 2, width = 2 * dx.cols; /* a point's two rows lie side by side */
    fsi_zero(width, t->mean);
    for (long i = 0; i < n; i++)
        fsi_axpy(width, 1 / (double)n, fsi_row(dx, 2 * i), t->mean);
    fsi_mat_copy(dx, t->shifted);
    for (long i = 0; i < n; i++)
        fsi_axpy(width, -1, t->mean, fsi_row(t->shifted, 2 * i));
}

/* U = dL v for flow coupling, where the points at which `table` was made move by dx. */
static void vary_fields(fsi_tangent *t, const fsi_stepper *s, fsi_mat table, const double *v,
                        fsi_mat dx)
{
    fsi_flow_evaluate(table, t->direction_velocity, t->fields);
    vary_coupling(t, v, t->U);
    centre(t, dx);
    for (int axis = 0; axis < 2; axis++) {
        fsi_flow_derivative(s->model->flow_degree, s->model->flow_length, axis, s->velocity,
                            t->velocity_slope);
        fsi_flow_evaluate(table, t->velocity_slope, t->slope[axis]);
        fsi_gemv(1, t->slope[axis], v, 0, t->along);
        for (long i = 0; i < dx.rows; i++)
            fsi_axpy(dx.cols, t->along[i], fsi_row(t->shifted, i - i % 2 + axis), fsi_row(t->U, i));
    }
}

/* U, and the part of dLᵀ f_mid that comes from moving the predicted midpoint. */
static void vary_flow(fsi_tangent *t, const fsi_stepper *s, fsi_mat dz, fsi_mat dx)
{
    vary_fields(t, s, s->table_start, s->z_start, dx);
    fsi_mat_copy(dx, t->moved);
    fsi_mat_add(0.5, t->U, 1, t->moved);
    fsi_gemm(0.5, s->L_start, dz, 1, t->moved);
    vary_fields(t, s, s->table, s->m, t->moved);
    fsi_mat_zero(t->pull);
    for (long i = 0; i < dx.rows; i++)
        for (int axis = 0; axis < 2; axis++)
            fsi_axpy(dz.rows, t->f_mid[i], fsi_row(t->slope[axis], i),
                     fsi_row(t->pull, i - i % 2 + axis));
    fsi_gemm(1, fsi_t(t->pull), t->shifted, 1, t->rhs);
}

static void vary_energy(const fsi_tangent *t, const fsi_stepper *s)
{
    fsi_learned_sensitivity(t->learned, s->x_mid, t->dE_mid, t->df);
    fsi_gemm(1, fsi_t(s->L), t->df, 0, t->Ldf);
    fsi_learned_sensitivity(t->learned, s->x_start, t->dE_start, (fsi_mat){0});
    if (s->correction == 0)
        return;
    fsi_learned_sensitivity(t->learned, s->x_end, t->dE_end, (fsi_mat){0});
    fsi_gemv(1, fsi_t(t->df), s->change, 1, t->dE_end);
    fsi_axpy(t->df.cols, -1, t->dE_start, t->dE_end);
}

/* row[k] += values[j] for each parameter k of the energy. */
static void add_energy_part(const fsi_tangent *t, const double *values, double *row)
{
    for (long k = 0; t->learned && k < t->parameters->count; k++)
        if (t->parameters->list[k].kind == FSI_FIT_ENERGY)
            row[k] += values[t->parameters->list[k].j];
}

/* The terms in which a parameter appears directly. psi is that of this step's damping. */
static void add_direct_terms(const fsi_tangent *t, const fsi_stepper *s, const double *psi)
{
    const fsi_mat rhs = t->rhs;
    fsi_gemv(1, fsi_t(t->fields), t->f_mid, 0, t->along);
    for (long k = 0; k < t->parameters->count; k++) {
        const fsi_parameter a = t->parameters->list[k];
        double *entry = fsi_row(rhs, a.i) + k;
        if (a.kind == FSI_FIT_D) {
            *entry += s->m[a.i];
        } else if (a.kind == FSI_FIT_S) {
            *entry += s->m[a.j];
            fsi_row(rhs, a.j)[k] -= s->m[a.i];
        } else if (a.kind == FSI_FIT_R) {
            *entry += t->along[a.j];
        } else if (a.kind == FSI_FIT_DAMPING) {
            *entry -= psi[a.j] * s->m[a.i];
        }
        for (long i = 0; a.kind == FSI_FIT_ENERGY && i < rhs.rows; i++)
            fsi_row(rhs, i)[k] += fsi_row(t->Ldf, i)[a.j];
    }
}

/* The damping changes with V, and dV = z·dz − f·dx + ∂E/∂θ. */
static void vary_damping(const fsi_tangent *t, const fsi_stepper *s, fsi_mat dz, fsi_mat dx,
                         double *psi)
{
    const fsi_model *model = s->model;
    double slope[FSI_DAMPING_TERMS];
    fsi_damping_terms(s->V_start / model->damping_energy, psi, slope);
    fsi_gemv(1, fsi_t(dz), s->z_start, 0, t->row);
    fsi_gemv(-1, fsi_t(dx), s->f_start, 1, t->row);
    add_energy_part(t, t->dE_start, t->row);
    for (long i = 0; i < model->p; i++)
        fsi_axpy(dz.cols,
                 -s->m[i] * fsi_dot(FSI_DAMPING_TERMS, fsi_row(model->damping, i), slope) /
                     model->damping_energy,
                 t->row, fsi_row(t->rhs, i));
}

static void vary_correction(const fsi_tangent *t, const fsi_stepper *s, fsi_mat dx)
{
    const long p = s->model->p;
    const double weight = 1 / fsi_dot(p, s->m, s->m);
    fsi_gemv(1, t->JL, s->m, 0, t->alpha);
    for (long i = 0; i < dx.rows; i++) {
        t->beta[i] = t->f_mid[i] - s->f_end[i] + t->alpha[i] / 2;
        t->alpha[i] += s->f_start[i] - s->f_end[i];
    }
    fsi_gemv(1, fsi_t(dx), t->alpha, 0, t->row);
    fsi_gemv(1, fsi_t(t->U), t->beta, 1, t->row);
    add_energy_part(t, t->dE_end, t->row);
    fsi_outer(-weight, s->m, t->row, t->rhs);
    fsi_copy(p, s->m, t->along);
    fsi_gemv(1, fsi_t(s->L), t->beta, -2 * s->correction, t->along);
    fsi_outer(weight, s->m, t->along, t->A);
}

static void vary_leak(const fsi_tangent *t, const fsi_stepper *s, fsi_mat dx)
{
    const fsi_model *model = s->model;
    if (s->leak != 0) {
        fsi_energy_hessian(&model->energy, s->x_end, dx, t->moved);
        fsi_mat_add(s->leak, t->moved, 1, dx);
    }
    for (long k = 0; k < t->parameters->count; k++)
        for (long i = 0; t->parameters->list[k].kind == FSI_FIT_LEAK && i < dx.rows; i++)
            fsi_row(dx, i)[k] += (model->leak != 0 ? s->leak / model->leak : 1) * s->f_end[i];
}

bool fsi_tangent_step(fsi_tangent *t, const fsi_stepper *s, fsi_mat Y)
{
    const fsi_model *model = s->model;
    const fsi_mat dz = fsi_rows(Y, 0, model->p), dx = fsi_rows(Y, model->p, model->l);
    const long z_size = dz.rows * Y.cols, x_size = dx.rows * Y.cols;
    double psi[FSI_DAMPING_TERMS] = {0};
    fsi_energy_force(&model->energy, s->x_mid, t->f_mid);
    fsi_energy_hessian(&model->energy, s->x_mid, s->L, t->JL);
    fsi_mat_copy(s->W, t->A);
    fsi_gemm(-0.5, fsi_t(s->L), t->JL, -1, t->A);
    fsi_mat_shift(t->A, 2 + s->correction);
    fsi_copy(z_size, dz.a, t->rhs.a);
    fsi_scale(z_size, 2, t->rhs.a);
    if (model->flow_degree)
        vary_flow(t, s, dz, dx);
    else
        vary_coupling(t, s->m, t->U);
    if (t->learned)
        vary_energy(t, s);
    if (model->damping.rows > 0)
        vary_damping(t, s, dz, dx, psi);
    add_direct_terms(t, s, psi);
    if (s->correction != 0)
        vary_correction(t, s, dx);
    fsi_axpy(x_size, 0.5, t->U.a, dx.a);
    fsi_gemm(1, fsi_t(t->JL), dx, 1, t->rhs);
    if (!fsi_solve(t->A, t->rhs, t->pivots))
        return false;
    fsi_scale(z_size, -1, dz.a);
    fsi_axpy(z_size, 2, t->rhs.a, dz.a);
    fsi_axpy(x_size, 0.5, t->U.a, dx.a);
    fsi_gemm(1, s->L, t->rhs, 1, dx);
    if (model->flow_degree)
        vary_leak(t, s, dx);
    return true;
}
