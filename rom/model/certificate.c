#include "rom/model/certificate.h"

#include "rom/model/step.h"
#include "rom/terms/fields.h"

#include <complex.h>

static bool drift_is_harmless(const fsi_model *m)
{
    bool rigid = m->l % 2 == 0 && fsi_energy_is(&m->energy, FSI_TRANSLATION_INVARIANT);
    for (long j = 2; m->drift && j < m->l; j++)
        rigid = rigid && m->drift[j] == m->drift[j % 2];
    return !m->drift || m->moving_frame || rigid;
}

static bool only_dissipates(const fsi_model *m)
{
    for (long i = 0; i < m->damping.rows * m->damping.cols; i++)
        if (m->damping.a[i] < 0)
            return false;
    return m->leak >= 0;
}

static const char *find_objection(const fsi_model *m, const fsi_certificate *c)
{
    if (m->step == FSI_DMD)
        return "none: Hankel DMD has no stability constraint";
    if (c->margin < 0)
        return "none: D has a positive entry, so V can grow";
    if (c->skew_error > 0)
        return "none: S is not skew-symmetric, so V can grow";
    if (!only_dissipates(m))
        return "none: the leak or the state-dependent damping is negative, so V can grow";
    if (m->step == FSI_EULER)
        return "none: the forward Euler step does not inherit the stability of the continuous "
               "model";
    if (!fsi_energy_is(&m->energy, FSI_NONNEGATIVE))
        return "none: the energy is not bounded below, so V bounds nothing";
    return drift_is_harmless(m)
               ? NULL
               : "none: the drift is not a rigid translation, so it can raise the energy";
}

static void state_guarantee(const fsi_model *m, fsi_certificate *c)
{
    c->statement = find_objection(m, c);
    if (c->statement)
        return;
    const bool exact = m->step == FSI_DISCRETE_GRADIENT ||
                       (m->step == FSI_LINEARISED && fsi_energy_is(&m->energy, FSI_QUADRATIC));
    c->guarantee = exact                       ? FSI_GLOBALLY_STABLE
                   : m->step == FSI_LINEARISED ? FSI_LOCALLY_STABLE
                                               : FSI_UNCERTIFIED;
    c->statement = m->step == FSI_ODE ? "none for the steps: V never grows in the continuous "
                                        "model, but the solver follows it only to its tolerance"
                   : !exact   ? "local: stable near an equilibrium where the energy is convex; "
                                "elsewhere the linearised step can raise V"
                   : m->drift ? "global: V = |z|^2/2 + E(x) never grows, from any start, in the "
                                "frame that moves with the drift"
                              : "global: V = |z|^2/2 + E(x) never grows, from any start";
}

/* Rᵀ at x. */
static fsi_status coupling_at(fsi_ctx *ctx, const fsi_model *m, const double *x, fsi_mat L)
{
    fsi_mat velocity, table;
    if (!m->flow_degree) {
        fsi_mat_copy(fsi_t(m->R), L);
        return FSI_OK;
    }
    FSI_TRY(fsi_flow_curl(ctx, m->flow_degree, m->R, &velocity));
    FSI_NEW_MAT(ctx, table, velocity.rows, m->l / 2);
    fsi_flow_tabulate(m->flow_degree, m->flow_length, x, table);
    fsi_flow_evaluate(table, velocity, L);
    return FSI_OK;
}

/* At x: L = Rᵀ, the stiffness K = −R J Rᵀ, the drive R f, and E. */
typedef struct {
    fsi_mat L, JL, K;
    double *f, *drive, E;
} local;

static fsi_status look_at(fsi_ctx *ctx, const fsi_model *m, const double *x, local *at)
{
    FSI_NEW_MAT(ctx, at->L, m->l, m->p);
    FSI_NEW_MAT(ctx, at->JL, m->l, m->p);
    FSI_NEW_MAT(ctx, at->K, m->p, m->p);
    FSI_NEW(ctx, at->f, m->l);
    FSI_NEW(ctx, at->drive, m->p);
    FSI_TRY(coupling_at(ctx, m, x, at->L));
    at->E = fsi_energy_force(&m->energy, x, at->f);
    fsi_energy_hessian(&m->energy, x, at->L, at->JL);
    fsi_gemm(-1, fsi_t(at->L), at->JL, 0, at->K);
    fsi_gemv(1, fsi_t(at->L), at->f, 0, at->drive);
    return FSI_OK;
}

/* One Newton step for R f = 0 along Rᵀ, shortened until it lowers E. Flow coupling bends, so its
 * steps stay short enough to follow the fields. */
static fsi_status relax(fsi_ctx *ctx, const fsi_model *m, double *x, double *drive, bool *moved)
{
    local at;
    fsi_mat shift;
    double *change, *trial;
    FSI_TRY(look_at(ctx, m, x, &at));
    FSI_NEW(ctx, change, m->l);
    FSI_NEW(ctx, trial, m->l);
    *drive = sqrt(fsi_dot(m->p, at.drive, at.drive));
    FSI_TRY(fsi_least_squares(ctx, at.K, fsi_view(at.drive, m->p, 1), m->flow_degree ? 1e-4 : 1e-12,
                              &shift));
    fsi_gemv(fsi_dot(m->p, shift.a, at.drive) < 0 ? -1 : 1, at.L, shift.a, 0, change);
    const double size = sqrt(fsi_dot(m->l, change, change) / (double)m->l),
                 longest = m->flow_degree ? fmin(1, 2e-3 * m->flow_length / size) : 1;
    *moved = false;
    for (int halvings = 0; halvings < 20 && !*moved; halvings++) {
        fsi_copy(m->l, x, trial);
        fsi_axpy(m->l, ldexp(longest, -halvings), change, trial);
        *moved = fsi_energy_force(&m->energy, trial, at.f) < at.E - 1e-14 * fabs(at.E);
    }
    if (*moved)
        fsi_copy(m->l, trial, x);
    return FSI_OK;
}

static fsi_status find_equilibrium(fsi_ctx *ctx, const fsi_model *m, fsi_certificate *c)
{
    double first = 0, drive = 0;
    bool moved = m->step != FSI_DMD;
    fsi_copy(m->l, moved ? m->x_initial : m->rest, c->equilibrium);
    for (int iteration = 0; moved && iteration < (m->flow_degree ? 1000 : 30); iteration++) {
        fsi_block *mark = fsi_mark(ctx);
        FSI_TRY(relax(ctx, m, c->equilibrium, &drive, &moved));
        fsi_release(ctx, mark);
        first = iteration ? first : drive;
    }
    c->residual = first > 0 ? drive / first : 0;
    return FSI_OK;
}

/* With x = x* + U q and Rᵀ = U C, for U orthonormal: (z, q)' = [[W, Cᵀ Uᵀ J U], [C, 0]] (z, q).
 * Flow coupling is frozen at the equilibrium. */
static fsi_status linearise(fsi_ctx *ctx, const fsi_model *m, const double *x, fsi_mat *A)
{
    local at;
    fsi_svd svd;
    FSI_TRY(look_at(ctx, m, x, &at));
    FSI_TRY(fsi_svd_of(ctx, at.L, &svd));
    const long p = m->p, rank = m->step == FSI_DMD ? 0 : fsi_svd_rank(&svd, 1e-12);
    const fsi_mat U = fsi_cols(svd.U, 0, rank);
    FSI_NEW_MAT(ctx, *A, p + rank, p + rank);
    fsi_model_operator(m, fsi_part(*A, 0, 0, p, p));
    fsi_gemm(1, fsi_t(at.JL), U, 0, fsi_part(*A, 0, p, p, rank));
    fsi_gemm(1, fsi_t(U), at.L, 0, fsi_part(*A, p, 0, rank, p));
    double psi[FSI_DAMPING_TERMS], slope[FSI_DAMPING_TERMS];
    fsi_damping_terms(0, psi, slope);
    for (long i = 0; i < m->damping.rows; i++)
        FSI_AT(*A, i, i) -= fsi_dot(FSI_DAMPING_TERMS, fsi_row(m->damping, i), psi);
    return FSI_OK;
}

static fsi_status find_spectrum(fsi_ctx *ctx, const fsi_model *m, fsi_certificate *c)
{
    fsi_mat A;
    FSI_TRY(linearise(ctx, m, c->equilibrium, &A));
    FSI_TRY(fsi_spectrum_of(ctx, A, false, &c->continuous));
    c->spectral_radius = 0;
    for (long i = 0; i < A.rows; i++) {
        const double complex value = c->continuous.re[i] + I * c->continuous.im[i];
        const double complex factor = m->step == FSI_DMD     ? value
                                      : m->step == FSI_EULER ? 1 + value
                                      : m->step == FSI_ODE   ? cexp(value)
                                                             : (2 + value) / (2 - value);
        const double complex rate = (m->step == FSI_DMD ? clog(value + 1e-300) : value) / m->dt;
        c->spectral_radius = fmax(c->spectral_radius, cabs(factor));
        c->continuous.re[i] = creal(rate);
        c->continuous.im[i] = cimag(rate);
    }
    return FSI_OK;
}

fsi_status fsi_certify(fsi_ctx *ctx, const fsi_model *m, fsi_certificate *out)
{
    enum { LARGEST_ANALYSED = 512 };
    *out = (fsi_certificate){.margin = INFINITY, .spectral_radius = NAN, .residual = NAN};
    for (long i = 0; i < m->p; i++) {
        out->margin = fmin(out->margin, 0 - m->D[i]);
        for (long j = 0; j <= i; j++)
            out->skew_error = fmax(out->skew_error, fabs(FSI_AT(m->S, i, j) + FSI_AT(m->S, j, i)));
    }
    state_guarantee(m, out);
    if (m->p > LARGEST_ANALYSED)
        return FSI_OK;
    FSI_NEW(ctx, out->equilibrium, m->l);
    FSI_TRY(find_equilibrium(ctx, m, out));
    return find_spectrum(ctx, m, out);
}
