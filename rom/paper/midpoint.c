/* The published step is  w = M⁻¹(2z + R f),  z⁺ = w − z,  x⁺ = x + ½ Rᵀw,  with
 * M = I − ½W − ¼ R J Rᵀ. Its adjoint, with μ = M⁻ᵀ(λz + ½ R λx), a = Rᵀμ and b = Rᵀw, is
 *
 *     ∂W += ½ μ wᵀ,    ∂R += w (½λx + ¼Ja)ᵀ + μ (f + ¼Jb)ᵀ,
 *     λz ← 2μ − λz,    λx ← λx + Ja + ¼ ∇(aᵀ J b).
 *
 * The vectors of all steps are kept, so that ∂W and ∂R take one GEMM each at the end. */
#include "rom/paper/cell.h"
#include "shared/energy/jacobian.h"

/* Of the fixed-point iteration. The last two are ratios of squared norms. */
enum { MAX_ITERATIONS = 40 };
static const double converged = 1e-26, too_slow = 0.3;
/* RᵀM₀⁻¹R is formed unless l exceeds this multiple of p, when its factors are cheaper. */
enum { WIDEST_FEEDBACK = 4 };

typedef struct {
    /* A block of n rows for each step. */
    fsi_mat w, mu, b;
    fsi_mat with_w, with_mu; /* the factors of w and μ in ∂R; the latter starts as f */
    fsi_mat rhs, a, Ja;
    /* M₀⁻¹, where M₀ is M without J; M₀⁻¹R, M₀⁻ᵀR and RᵀM₀⁻¹R. */
    fsi_mat M, inverse, G[2], H, L, JL;
    fsi_jacobian J; /* of the series in hand */
    int *pivots;
    double *base, *product, *previous; /* of the fixed-point iteration */
    double *third;                     /* ∇(aᵀ J b) */
} midpoint;

static fsi_status prepare(fsi_ctx *ctx, fsi_tape *tape)
{
    const long n = tape->n, all = tape->steps * n, p = tape->cell->model.p, l = tape->cell->model.l;
    midpoint *own;
    FSI_NEW(ctx, own, 1);
    const fsi_shape shapes[] = {{&own->w, all, p},
                                {&own->mu, all, p},
                                {&own->b, all, l},
                                {&own->with_w, all, l},
                                {&own->with_mu, all, l},
                                {&own->rhs, n, p},
                                {&own->a, n, l},
                                {&own->Ja, n, l},
                                {&own->M, p, p},
                                {&own->inverse, p, p},
                                {&own->G[0], p, l},
                                {&own->G[1], p, l},
                                {&own->H, l > WIDEST_FEEDBACK * p ? 0 : l, l},
                                {&own->L, l, p},
                                {&own->JL, l, p}};
    FSI_NEW(ctx, own->third, l);
    FSI_NEW(ctx, own->base, l);
    FSI_NEW(ctx, own->product, p);
    FSI_NEW(ctx, own->previous, l);
    FSI_NEW(ctx, own->pivots, p);
    FSI_TRY(fsi_jacobian_new(ctx, &tape->cell->model.energy, &own->J));
    tape->work = own;
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

/* M, or its transpose, with J at x; without J if x is NULL. */
static void form_matrix(const fsi_tape *tape, const double *x, bool transposed)
{
    const midpoint *own = tape->work;
    fsi_mat_add(-0.5, transposed ? fsi_t(tape->W) : tape->W, 0, own->M);
    fsi_mat_shift(own->M, 1);
    if (!x)
        return;
    fsi_energy_hessian(&tape->cell->model.energy, x, own->L, own->JL);
    fsi_gemm(-0.25, tape->cell->model.R, own->JL, 1, own->M);
}

/* The one factorisation of an iteration. */
static bool begin(const fsi_tape *tape)
{
    const midpoint *own = tape->work;
    const fsi_mat R = tape->cell->model.R;
    fsi_mat_copy(fsi_t(R), own->L);
    form_matrix(tape, NULL, false);
    if (!fsi_invert(own->M, own->inverse, own->pivots))
        return false;
    fsi_gemm(1, own->inverse, R, 0, own->G[0]);
    fsi_gemm(1, fsi_t(own->inverse), R, 0, own->G[1]);
    fsi_gemm(1, fsi_rows(own->L, 0, own->H.rows), own->G[0], 0, own->H);
    return true;
}

/* v += ¼ RᵀM₀⁻¹R Jv */
static void feed_back(const midpoint *own, bool transposed, const double *Jv, double *v)
{
    if (own->H.rows > 0) {
        fsi_gemv(0.25, transposed ? fsi_t(own->H) : own->H, Jv, 1, v);
    } else {
        fsi_gemv(0.25, own->G[transposed], Jv, 0, own->product);
        fsi_gemv(1, own->L, own->product, 1, v);
    }
}

/* u arrives as M₀⁻¹ rhs and v as Rᵀu; they leave as M⁻¹ rhs and Rᵀu, with Jv. ¼ R J Rᵀ is usually
 * small, so a fixed-point iteration beats factoring M, which remains for when it is not. */
static bool solve_series(const fsi_tape *tape, const double *x, const double *rhs, bool transposed,
                         double *u, double *v, double *Jv)
{
    midpoint *own = tape->work;
    const long p = tape->cell->model.p, l = tape->cell->model.l;
    const double size = fsi_dot(l, v, v);
    double last = size;
    fsi_jacobian_at(&own->J, x);
    fsi_copy(l, v, own->base);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        fsi_jacobian_apply(&own->J, v, Jv);
        fsi_copy(l, v, own->previous);
        fsi_copy(l, own->base, v);
        feed_back(own, transposed, Jv, v);
        fsi_axpy(l, -1, v, own->previous);
        const double change = fsi_dot(l, own->previous, own->previous);
        if (change <= converged * size) {
            fsi_gemv(0.25, own->G[transposed], Jv, 1, u);
            return true;
        }
        if (!(change < too_slow * last))
            break;
        last = change;
    }
    form_matrix(tape, x, transposed);
    fsi_copy(p, rhs, u);
    const bool solved = fsi_solve(own->M, fsi_view(u, p, 1), own->pivots);
    fsi_gemv(1, own->L, u, 0, v);
    fsi_jacobian_apply(&own->J, v, Jv);
    return solved;
}

/* From own->rhs: U = rows of M⁻¹ rhs (or M⁻ᵀ rhs), V = rows of Rᵀu, and own->Ja = rows of J v. */
static bool solve(const fsi_tape *tape, fsi_mat X, bool transposed, fsi_mat U, fsi_mat V)
{
    const midpoint *own = tape->work;
    fsi_gemm(1, own->rhs, transposed ? own->inverse : fsi_t(own->inverse), 0, U);
    fsi_gemm(1, U, tape->cell->model.R, 0, V);
    for (long s = 0; s < tape->n; s++)
        if (!solve_series(tape, fsi_row(X, s), fsi_row(own->rhs, s), transposed, fsi_row(U, s),
                          fsi_row(V, s), fsi_row(own->Ja, s)))
            return false;
    return true;
}

static bool forward(const fsi_tape *tape, long k)
{
    const midpoint *own = tape->work;
    const fsi_mat now = fsi_tape_block(tape, tape->Y, k),
                  next = fsi_tape_block(tape, tape->Y, k + 1), X = fsi_observed_part(tape, now),
                  F = fsi_tape_block(tape, own->with_mu, k), w = fsi_tape_block(tape, own->w, k),
                  b = fsi_tape_block(tape, own->b, k);
    for (long s = 0; s < tape->n; s++)
        fsi_energy_force(&tape->cell->model.energy, fsi_row(X, s), fsi_row(F, s));
    fsi_mat_copy(fsi_latent_part(tape, now), own->rhs);
    fsi_gemm(1, F, fsi_t(tape->cell->model.R), 2, own->rhs);
    if (!solve(tape, X, false, w, b))
        return false;
    fsi_mat_add(0.25, own->Ja, 1, F);
    fsi_mat_add(1, w, -1, fsi_latent_part(tape, next));
    fsi_mat_add(0.5, b, 1, fsi_observed_part(tape, next));
    return true;
}

static bool backward(const fsi_tape *tape, long k)
{
    const midpoint *own = tape->work;
    const fsi_mat Lz = fsi_latent_part(tape, tape->adjoint),
                  Lx = fsi_observed_part(tape, tape->adjoint),
                  X = fsi_observed_part(tape, fsi_tape_block(tape, tape->Y, k)),
                  b = fsi_tape_block(tape, own->b, k), mu = fsi_tape_block(tape, own->mu, k),
                  with_w = fsi_tape_block(tape, own->with_w, k);
    fsi_mat_copy(Lz, own->rhs);
    fsi_gemm(0.5, Lx, fsi_t(tape->cell->model.R), 1, own->rhs);
    if (!solve(tape, X, true, mu, own->a))
        return false;
    fsi_mat_add(0.5, Lx, 0, with_w);
    fsi_mat_add(0.25, own->Ja, 1, with_w);
    fsi_mat_add(2, mu, -1, Lz);
    fsi_mat_add(1, own->Ja, 1, Lx);
    for (long s = 0; s < tape->n; s++) {
        fsi_energy_third(&tape->cell->model.energy, fsi_row(X, s), fsi_row(own->a, s),
                         fsi_row(b, s), own->third);
        fsi_axpy(tape->cell->model.l, 0.25, own->third, fsi_row(Lx, s));
    }
    return true;
}

static void gather(const fsi_tape *tape)
{
    const midpoint *own = tape->work;
    fsi_gemm(0.5, fsi_t(own->mu), own->w, 0, tape->gradient.W);
    fsi_gemm(1, fsi_t(own->w), own->with_w, 0, tape->gradient.R);
    fsi_gemm(1, fsi_t(own->mu), own->with_mu, 1, tape->gradient.R);
}

static const char *caveat(const fsi_cell *cell, fsi_guarantee *left)
{
    if (fsi_energy_is(&cell->model.energy, FSI_QUADRATIC))
        return NULL;
    *left = FSI_LOCALLY_STABLE;
    return "local: stable near an equilibrium where the energy is convex; elsewhere the linearised "
           "step can raise V";
}

const fsi_cell_rule fsi_midpoint_rule = {
    .name = "linearised midpoint",
    .exported_as = "LINEARISED",
    .amplification = fsi_midpoint_amplification,
    .caveat = caveat,
    .prepare = prepare,
    .begin = begin,
    .forward = forward,
    .backward = backward,
    .gather = gather,
};
