#include "rom/dissipative/step/spectrum.h"

#include "rom/dissipative/step/step.h"

enum { MAX_HALVINGS = 20 };
static const double round_off = 1e-14, rank_tolerance = 1e-12;

/* How the equilibrium is approached. The directions of flow coupling change as x moves, so it takes
 * many short steps, and only along its stiff fields. */
typedef struct {
    int iterations;
    double cutoff;  /* of the stiffness, relative to the largest */
    double longest; /* RMS move of x in one step */
} relaxation;

static relaxation relaxation_of(const fsi_dissipative *model)
{
    if (model->flow_degree)
        return (relaxation){
            .iterations = 1000, .cutoff = 1e-4, .longest = 2e-3 * model->flow_length};
    return (relaxation){.iterations = 30, .cutoff = rank_tolerance, .longest = INFINITY};
}

double complex fsi_midpoint_amplification(double complex rate)
{
    return (2 + rate) / (2 - rate);
}

/* Put the stepper at rest at x, with its J L there. */
static void linearise_force_at(fsi_dissipative_run *s, const double *x)
{
    fsi_dissipative_rest_at(s, x);
    fsi_energy_hessian(&s->eq.model->energy, x, s->eq.L, s->JL);
}

/* One Newton step for R f = 0 along Rᵀ, shortened until it lowers E. Sets |R f| before it. */
static fsi_status relax(fsi_ctx *ctx, fsi_dissipative_run *s, double *x, double *residual,
                        bool *moved)
{
    const fsi_equation *eq = &s->eq;
    const fsi_dissipative *model = eq->model;
    const relaxation how = relaxation_of(model);
    const long p = model->p, l = model->l;
    double *modal_force, *change, *trial, *force;
    fsi_mat stiffness, shift;
    FSI_NEW(ctx, modal_force, p);
    FSI_NEW(ctx, change, l);
    FSI_NEW(ctx, trial, l);
    FSI_NEW(ctx, force, l);
    FSI_NEW_MAT(ctx, stiffness, p, p);
    linearise_force_at(s, x);
    fsi_gemm(-1, fsi_t(eq->L), s->JL, 0, stiffness);
    fsi_gemv(1, fsi_t(eq->L), eq->f, 0, modal_force);
    *residual = sqrt(fsi_dot(p, modal_force, modal_force));
    FSI_TRY(fsi_least_squares(ctx, stiffness, fsi_view(modal_force, p, 1), how.cutoff, &shift));
    fsi_gemv(fsi_dot(p, shift.a, modal_force) < 0 ? -1 : 1, eq->L, shift.a, 0, change);
    const double share = fmin(1, how.longest / sqrt(fsi_dot(l, change, change) / (double)l));
    *moved = false;
    for (int halvings = 0; halvings < MAX_HALVINGS && !*moved; halvings++) {
        fsi_copy(l, x, trial);
        fsi_axpy(l, ldexp(share, -halvings), change, trial);
        *moved = fsi_energy_force(&model->energy, trial, force) < eq->E - round_off * fabs(eq->E);
    }
    if (*moved)
        fsi_copy(l, trial, x);
    return FSI_OK;
}

static fsi_status find_equilibrium(fsi_ctx *ctx, fsi_dissipative_run *s, fsi_certificate *out)
{
    const fsi_dissipative *model = s->eq.model;
    double first = 0, residual = 0;
    bool moved = true;
    fsi_copy(model->l, model->x_initial.a, out->equilibrium);
    for (int iteration = 0; moved && iteration < relaxation_of(model).iterations; iteration++) {
        fsi_block *mark = fsi_mark(ctx);
        FSI_TRY(relax(ctx, s, out->equilibrium, &residual, &moved));
        fsi_release(ctx, mark);
        first = iteration ? first : residual;
    }
    out->residual = first > 0 ? residual / first : 0;
    return FSI_OK;
}

/* With x = x* + U q and Rᵀ = U C, for U orthonormal: (z, q)' = [[W, Cᵀ Uᵀ J U], [C, 0]] (z, q).
 * Terms that vary are frozen at the equilibrium. */
static fsi_status linearise(fsi_ctx *ctx, fsi_dissipative_run *s, const double *x, fsi_mat *A)
{
    fsi_svd svd;
    linearise_force_at(s, x);
    FSI_TRY(fsi_svd_of(ctx, s->eq.L, &svd));
    const long p = s->eq.model->p, rank = fsi_svd_rank(&svd, rank_tolerance);
    const fsi_mat U = fsi_cols(svd.U, 0, rank);
    FSI_NEW_MAT(ctx, *A, p + rank, p + rank);
    fsi_mat_copy(s->eq.W, fsi_submatrix(*A, 0, 0, p, p));
    fsi_gemm(1, fsi_t(s->JL), U, 0, fsi_submatrix(*A, 0, p, p, rank));
    fsi_gemm(1, fsi_t(U), s->eq.L, 0, fsi_submatrix(*A, p, 0, rank, p));
    return FSI_OK;
}

fsi_status fsi_analyse_equilibrium(fsi_ctx *ctx, const fsi_dissipative *model,
                                   fsi_amplification *amplification, double dt,
                                   fsi_certificate *out)
{
    fsi_dissipative_run stepper;
    fsi_mat A;
    out->margin = INFINITY;
    for (long i = 0; i < model->p; i++)
        out->margin = fmin(out->margin, 0 - model->D.a[i]);
    if (model->p > FSI_LARGEST_ANALYSED)
        return FSI_OK;
    FSI_NEW(ctx, out->equilibrium, model->l);
    FSI_TRY(fsi_dissipative_run_new(ctx, model, &stepper));
    FSI_TRY(find_equilibrium(ctx, &stepper, out));
    FSI_TRY(linearise(ctx, &stepper, out->equilibrium, &A));
    FSI_TRY(fsi_spectrum_of(ctx, A, false, &out->continuous));
    double *re = out->continuous.re, *im = out->continuous.im;
    out->spectral_radius = 0;
    for (long i = 0; i < A.rows; i++) {
        out->spectral_radius = fmax(out->spectral_radius, cabs(amplification(re[i] + I * im[i])));
        re[i] /= dt;
        im[i] /= dt;
    }
    return FSI_OK;
}
