/* Differentiating the step's equation (step.c, with h = 1), and writing U = dL m, gives
 *
 *     A dm = 2 dz + dW m + dLᵀ f_mid + Lᵀ ∂f/∂θ + (J L)ᵀ (dx + ½U) − m dc,
 *     |m|² dc = α·dx + β·U + ∂/∂θ (E_end − E + f_mid·Δ)    (its part in dm is moved into A),
 *
 * with Δ = L m, α = f − f_end + J Δ and β = f_mid − f_end + ½ J Δ. */
#include "rom/dissipative/step/tangent.h"

#include "shared/energy/learned.h"

struct fsi_tangent {
    fsi_sensitivity d;
    void *scratch[FSI_MAX_MODEL_TERMS];
    bool needs_dV;
    fsi_mat JL, A;
    int *pivots;
    double *f_mid, *alpha, *beta, *along, *dV, *dc;
    const fsi_term *learned; /* NULL unless its coefficients are fitted */
    fsi_mat df, Ldf;
    double *dE_start, *dE_end, *dE_mid;
};

static fsi_status prepare_terms(fsi_ctx *ctx, const fsi_dissipative *model, fsi_tangent *tangent)
{
    const fsi_dissipative_term *terms[FSI_MAX_MODEL_TERMS];
    for (long k = 0, count = fsi_terms_of(model, terms); k < count; k++) {
        tangent->needs_dV = tangent->needs_dV || terms[k]->depends_on_V;
        if (terms[k]->prepare_derivative)
            FSI_TRY(terms[k]->prepare_derivative(ctx, model, &tangent->d, &tangent->scratch[k]));
    }
    return FSI_OK;
}

fsi_status fsi_tangent_new(fsi_ctx *ctx, const fsi_dissipative *model, const fsi_unknowns *unknowns,
                           long columns, fsi_tangent **out)
{
    const long p = model->p, l = model->l;
    fsi_tangent *tangent;
    FSI_NEW(ctx, tangent, 1);
    for (long k = 0; k < unknowns->count; k++)
        if (unknowns->list[k].weight == FSI_W_energy)
            tangent->learned = model->energy.terms;
    const long n_energy = tangent->learned ? fsi_learned_parameter_count(tangent->learned) : 0;
    const fsi_shape shapes[] = {{&tangent->d.rhs, p, columns}, {&tangent->d.U, l, columns},
                                {&tangent->JL, l, p},          {&tangent->A, p, p},
                                {&tangent->df, l, n_energy},   {&tangent->Ldf, p, n_energy}};
    FSI_TRY(fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes)));
    double **const vectors[] = {&tangent->f_mid,    &tangent->alpha,  &tangent->beta,
                                &tangent->along,    &tangent->dV,     &tangent->dc,
                                &tangent->dE_start, &tangent->dE_end, &tangent->dE_mid};
    for (long k = 0; k < FSI_COUNT(vectors); k++)
        FSI_NEW(ctx, *vectors[k], p + l + n_energy + columns);
    FSI_NEW(ctx, tangent->pivots, p);
    tangent->d.unknowns = unknowns;
    tangent->d.f_mid = tangent->f_mid;
    tangent->d.dV = tangent->dV;
    *out = tangent;
    return prepare_terms(ctx, model, tangent);
}

/* Ldf = Lᵀ ∂f/∂θ, dE_start = ∂E/∂θ, and dE_end = ∂/∂θ (E_end − E + f_mid·Δ). */
static void differentiate_energy(const fsi_tangent *tangent, const fsi_equation *eq)
{
    fsi_learned_sensitivity(tangent->learned, eq->x_mid, tangent->dE_mid, tangent->df);
    fsi_gemm(1, fsi_t(eq->L), tangent->df, 0, tangent->Ldf);
    fsi_learned_sensitivity(tangent->learned, eq->x_start, tangent->dE_start, (fsi_mat){0});
    if (eq->correction == 0)
        return;
    fsi_learned_sensitivity(tangent->learned, eq->x_end, tangent->dE_end, (fsi_mat){0});
    fsi_gemv(1, fsi_t(tangent->df), eq->change, 1, tangent->dE_end);
    fsi_axpy(tangent->df.cols, -1, tangent->dE_start, tangent->dE_end);
}

/* row[k] += values[j] for each unknown k of the energy. */
static void add_energy_part(const fsi_tangent *tangent, const double *values, double *row)
{
    const fsi_unknowns *unknowns = tangent->d.unknowns;
    for (long k = 0; tangent->learned && k < unknowns->count; k++)
        if (unknowns->list[k].weight == FSI_W_energy)
            row[k] += values[unknowns->list[k].j];
}

/* dV = z·dz − f·dx + ∂E/∂θ */
static void differentiate_lyapunov(const fsi_tangent *tangent, const fsi_equation *eq)
{
    fsi_gemv(1, fsi_t(tangent->d.dz), eq->z_start, 0, tangent->dV);
    fsi_gemv(-1, fsi_t(tangent->d.dx), eq->f_start, 1, tangent->dV);
    add_energy_part(tangent, tangent->dE_start, tangent->dV);
}

static void differentiate_correction(const fsi_tangent *tangent, const fsi_equation *eq)
{
    const fsi_sensitivity *d = &tangent->d;
    const long p = eq->model->p;
    const double weight = 1 / fsi_dot(p, eq->m, eq->m);
    double *alpha = tangent->alpha, *beta = tangent->beta;
    fsi_gemv(1, tangent->JL, eq->m, 0, alpha);
    for (long i = 0; i < d->dx.rows; i++) {
        beta[i] = d->f_mid[i] - eq->f_end[i] + alpha[i] / 2;
        alpha[i] += eq->f_start[i] - eq->f_end[i];
    }
    fsi_gemv(1, fsi_t(d->dx), alpha, 0, tangent->dc);
    fsi_gemv(1, fsi_t(d->U), beta, 1, tangent->dc);
    add_energy_part(tangent, tangent->dE_end, tangent->dc);
    fsi_outer(-weight, eq->m, tangent->dc, d->rhs);
    fsi_copy(p, eq->m, tangent->along);
    fsi_gemv(1, fsi_t(eq->L), beta, -2 * eq->correction, tangent->along);
    fsi_outer(weight, eq->m, tangent->along, tangent->A);
}

/* A, and all of the right-hand side but (J L)ᵀ (dx + ½U). */
static void linearise(const fsi_tangent *tangent, const fsi_dissipative_run *s)
{
    const fsi_equation *eq = &s->eq;
    const fsi_sensitivity *d = &tangent->d;
    fsi_energy_force(&eq->model->energy, eq->x_mid, tangent->f_mid);
    fsi_energy_hessian(&eq->model->energy, eq->x_mid, eq->L, tangent->JL);
    fsi_mat_copy(eq->W, tangent->A);
    fsi_gemm(-0.5, fsi_t(eq->L), tangent->JL, -1, tangent->A);
    fsi_mat_shift(tangent->A, 2 + eq->correction);
    fsi_mat_add(2, d->dz, 0, d->rhs);
    if (tangent->learned)
        differentiate_energy(tangent, eq);
    if (tangent->needs_dV)
        differentiate_lyapunov(tangent, eq);
    for (long k = s->n_terms - 1; k >= 0; k--)
        if (s->terms[k]->differentiate)
            s->terms[k]->differentiate(eq, s->work[k], d, tangent->scratch[k]);
    for (long i = 0; i < d->rhs.rows; i++)
        add_energy_part(tangent, fsi_row(tangent->Ldf, i), fsi_row(d->rhs, i));
    if (eq->correction != 0)
        differentiate_correction(tangent, eq);
}

bool fsi_tangent_step(fsi_tangent *tangent, const fsi_dissipative_run *s, fsi_mat Y)
{
    const fsi_equation *eq = &s->eq;
    fsi_sensitivity *d = &tangent->d;
    d->dz = fsi_rows(Y, 0, eq->model->p);
    d->dx = fsi_rows(Y, eq->model->p, eq->model->l);
    const long z_size = d->dz.rows * Y.cols, x_size = d->dx.rows * Y.cols;
    linearise(tangent, s);
    fsi_axpy(x_size, 0.5, d->U.a, d->dx.a);
    fsi_gemm(1, fsi_t(tangent->JL), d->dx, 1, d->rhs);
    if (!fsi_solve(tangent->A, d->rhs, tangent->pivots)) /* rhs is now dm */
        return false;
    fsi_scale(z_size, -1, d->dz.a);
    fsi_axpy(z_size, 2, d->rhs.a, d->dz.a);
    fsi_axpy(x_size, 0.5, d->U.a, d->dx.a);
    fsi_gemm(1, eq->L, d->rhs, 1, d->dx);
    for (long k = 0; k < s->n_terms; k++)
        if (s->terms[k]->differentiate_post_step)
            s->terms[k]->differentiate_post_step(eq, s->work[k], d, tangent->scratch[k]);
    return true;
}
