#include "shared/energy/learned.h"

#include "shared/parallel.h"

enum {
    MAX_RANK = FSI_LEARNED_MAX_RANK,
    MAX_NONLINEAR = FSI_LEARNED_MAX_NONLINEAR,
    MAX_DEGREE = FSI_LEARNED_MAX_DEGREE
};

/* A function of the nonlinear y_j with its derivatives. */
typedef struct {
    double value, slope[MAX_NONLINEAR], curve[MAX_NONLINEAR][MAX_NONLINEAR];
} jet;

/* E at one point. ∇²E in y is H in its leading block and the identity elsewhere. */
typedef struct {
    fsi_learned parts;
    long rank, nonlinear, monomials;
    double E, y[MAX_RANK], g[MAX_RANK], H[MAX_NONLINEAR][MAX_NONLINEAR];
    jet monomial[FSI_LEARNED_MAX_MONOMIALS], P[MAX_NONLINEAR];
    double factor[MAX_NONLINEAR]; /* exp(P_i) */
} learned_point;

/* powers[e][n] is the n-th derivative of t^e with respect to y. */
FSI_INLINE void tabulate_powers(double y, double powers[MAX_DEGREE + 1][3])
{
    const double s = 1 / sqrt(1 + y * y / 4), t = y * s, dt = s * s * s,
                 ddt = -0.75 * y * dt * s * s;
    powers[0][0] = 1;
    powers[0][1] = powers[0][2] = 0;
    for (int e = 1; e <= MAX_DEGREE; e++) {
        const double *below = powers[e - 1];
        powers[e][0] = below[0] * t;
        powers[e][1] = below[1] * t + below[0] * dt;
        powers[e][2] = below[2] * t + 2 * below[1] * dt + below[0] * ddt;
    }
}

/* The product rule, taking in one variable at a time. Only the lower triangle of `curve` is set. */
FSI_INLINE void form_monomial(long n, double powers[MAX_NONLINEAR][MAX_DEGREE + 1][3],
                              const double *exponents, int with_hessian, jet *m)
{
    m->value = 1;
    for (long j = 0; j < n; j++) {
        const double *f = powers[j][(int)exponents[j]];
        for (long a = 0; a < j; a++) {
            for (long b = 0; with_hessian && b <= a; b++)
                m->curve[a][b] *= f[0];
            m->curve[j][a] = m->slope[a] * f[1];
            m->slope[a] *= f[0];
        }
        m->curve[j][j] = m->value * f[2];
        m->slope[j] = m->value * f[1];
        m->value *= f[0];
    }
}

FSI_INLINE void form_polynomials(long n, int with_hessian, learned_point *p)
{
    double powers[MAX_NONLINEAR][MAX_DEGREE + 1][3];
    for (long j = 0; j < n; j++) {
        tabulate_powers(p->y[j], powers[j]);
        p->P[j] = (jet){0};
    }
    for (long k = 0; k < p->monomials; k++) {
        jet *m = &p->monomial[k];
        form_monomial(n, powers, fsi_row(p->parts.exponents, k), with_hessian, m);
        for (long i = 0; i < n; i++) {
            const double c = fsi_row(p->parts.coefficients, k)[i];
            p->P[i].value += c * m->value;
            for (long a = 0; a < n; a++) {
                p->P[i].slope[a] += c * m->slope[a];
                for (long b = 0; with_hessian && b <= a; b++)
                    p->P[i].curve[a][b] += c * m->curve[a][b];
            }
        }
    }
}

FSI_INLINE void add_nonlinear_terms(long n, int with_hessian, learned_point *p)
{
    form_polynomials(n, with_hessian, p);
    for (long i = 0; i < MAX_NONLINEAR; i++)
        fsi_zero(MAX_NONLINEAR, p->H[i]);
    for (long i = 0; i < n; i++) {
        const jet *P = &p->P[i];
        const double w = p->factor[i] = exp(P->value), y = p->y[i], e = w * y * y / 2;
        p->E += e;
        p->g[i] += w * y;
        p->H[i][i] += w;
        for (long a = 0; a < n; a++) {
            p->g[a] += e * P->slope[a];
            p->H[i][a] += w * y * P->slope[a];
            p->H[a][i] += w * y * P->slope[a];
            for (long b = 0; with_hessian && b < n; b++)
                p->H[a][b] +=
                    e * (P->slope[a] * P->slope[b] + (a >= b ? P->curve[a][b] : P->curve[b][a]));
        }
    }
}

FSI_VECTORISED static void evaluate_learned(const fsi_term *term, const double *x, int with_hessian,
                                            learned_point *p)
{
    p->parts = fsi_learned_parts(term);
    p->rank = p->parts.A.rows;
    p->nonlinear = p->parts.exponents.cols;
    p->monomials = p->parts.exponents.rows;
    p->E = 0;
    for (long i = 0; i < p->rank; i++) {
        double y = 0;
        for (long j = 0; j < term->n_dof; j++)
            y += fsi_row(p->parts.A, i)[j] * (x[j] - p->parts.rest[j]);
        p->y[i] = y;
        p->g[i] = i < p->nonlinear ? 0 : y;
        p->E += p->g[i] * y / 2;
    }
    if (p->nonlinear == 1) /* the commonest size gets loops that unroll away */
        add_nonlinear_terms(1, with_hessian, p);
    else if (p->nonlinear > 1)
        add_nonlinear_terms(fsi_min(p->nonlinear, MAX_NONLINEAR), with_hessian, p);
}

static double learned_force(const fsi_term *term, const double *x, double *f)
{
    learned_point p;
    evaluate_learned(term, x, 0, &p);
    fsi_gemv(-1, fsi_t(p.parts.A), p.g, 1, f);
    return p.E;
}

/* v ← (∇²E in y) v */
static void apply_curvature(const learned_point *p, double *v)
{
    double product[MAX_NONLINEAR] = {0};
    for (long a = 0; a < p->nonlinear; a++)
        for (long b = 0; b < p->nonlinear; b++)
            product[a] += p->H[a][b] * v[b];
    fsi_copy(p->nonlinear, product, v);
}

static void learned_hessian(const fsi_term *term, const double *x, fsi_mat V, fsi_mat JV)
{
    enum { BATCH = 32 };
    learned_point p;
    double buffer[BATCH * MAX_RANK];
    evaluate_learned(term, x, 1, &p);
    for (long first = 0; first < V.cols; first += BATCH) {
        const long count = fsi_min(BATCH, V.cols - first);
        const fsi_mat Y = fsi_view(buffer, count, p.rank);
        fsi_gemm(1, p.parts.A, fsi_cols(V, first, count), 0, fsi_t(Y));
        for (long c = 0; c < count; c++)
            apply_curvature(&p, fsi_row(Y, c));
        fsi_gemm(-1, fsi_t(p.parts.A), fsi_t(Y), 1, fsi_cols(JV, first, count));
    }
}

/* The rest is not exported. */

static long table_size(long n_dof, long rank, long nonlinear, long monomials)
{
    return FSI_LEARNED_HEADER + 2 * monomials * nonlinear + (rank + 1) * n_dof;
}

long fsi_learned_parameter_count(const fsi_term *term)
{
    return term->table.cols - (fsi_learned_parts(term).A.a - term->table.a);
}

static bool is_count(double value, double most)
{
    return value >= 0 && value <= most && value == floor(value);
}

bool fsi_learned_is_valid(const fsi_term *term)
{
    const double *t = term->table.a;
    if (term->table.rows != 1 || term->table.cols < FSI_LEARNED_HEADER ||
        !is_count(t[0], MAX_RANK) || !is_count(t[1], fmin(MAX_NONLINEAR, t[0])) ||
        !is_count(t[2], FSI_LEARNED_MAX_MONOMIALS) ||
        term->table.cols != table_size(term->n_dof, (long)t[0], (long)t[1], (long)t[2]))
        return false;
    for (long i = 0; i < (long)(t[1] * t[2]); i++)
        if (!is_count(t[FSI_LEARNED_HEADER + i], MAX_DEGREE))
            return false;
    return true;
}

/* Exponents of total degree 1 to `degree`, found by counting in base degree + 1. */
static long list_monomials(long nonlinear, long degree, double *exponents)
{
    long count = 0;
    for (long code = 1; code < lround(pow((double)degree + 1, (double)nonlinear)); code++) {
        double digits[MAX_NONLINEAR], total = 0;
        for (long j = 0, rest = code; j < nonlinear; j++, rest /= degree + 1)
            total += digits[j] = (double)(rest % (degree + 1));
        if (total <= (double)degree && count < FSI_LEARNED_MAX_MONOMIALS)
            fsi_copy(nonlinear, digits, exponents + nonlinear * count++);
    }
    return count;
}

static fsi_status assemble(fsi_ctx *ctx, long n_dof, long rank, fsi_mat exponents, fsi_energy *out)
{
    fsi_mat table;
    FSI_NEW_MAT(ctx, table, 1, table_size(n_dof, rank, exponents.cols, exponents.rows));
    fsi_copy(FSI_LEARNED_HEADER,
             (double[]){(double)rank, (double)exponents.cols, (double)exponents.rows}, table.a);
    fsi_copy(exponents.rows * exponents.cols, exponents.a, table.a + FSI_LEARNED_HEADER);
    *out = fsi_energy_of(&fsi_learned_law, table, n_dof);
    return FSI_OK;
}

fsi_status fsi_learned_new(fsi_ctx *ctx, long n_dof, long rank, long nonlinear, long degree,
                           fsi_energy *out)
{
    double exponents[FSI_LEARNED_MAX_MONOMIALS * MAX_NONLINEAR];
    nonlinear = degree > 0 ? nonlinear : 0;
    return assemble(ctx, n_dof, rank,
                    fsi_view(exponents, list_monomials(nonlinear, degree, exponents), nonlinear),
                    out);
}

fsi_status fsi_learned_like(fsi_ctx *ctx, const fsi_term *term, long n_dof, fsi_energy *out)
{
    const fsi_learned parts = fsi_learned_parts(term);
    FSI_TRY(assemble(ctx, n_dof, parts.A.rows, parts.exponents, out));
    fsi_mat_copy(parts.coefficients, fsi_learned_parts(out->terms).coefficients);
    return FSI_OK;
}

static unsigned traits(const fsi_term *term)
{
    const fsi_learned parts = fsi_learned_parts(term);
    return FSI_NONNEGATIVE | (parts.exponents.rows == 0 ? FSI_QUADRATIC : 0U);
}

/* No third derivative: only the paper's adjoint needs one, and it meets only the quadratic form. */
const fsi_law fsi_learned_law = {
    .name = "learned", .force = learned_force, .hessian = learned_hessian, .traits = traits};

/* f = −Aᵀ g(y), so a change dy gives df = −Aᵀ H dy. */
static void force_sensitivity(const learned_point *p, const double *x, fsi_mat df)
{
    const fsi_mat A = p->parts.A;
    const long l = A.cols, n = p->nonlinear;
    fsi_mat_zero(df);
    for (long k = 0; k < l; k++) {
        double *row = fsi_row(df, k), column[MAX_RANK] = {0}, HA[MAX_RANK];
        for (long i = 0; i < p->rank; i++)
            column[i] = FSI_AT(A, i, k);
        fsi_copy(p->rank, column, HA);
        apply_curvature(p, HA);
        for (long i = 0; i < p->rank; i++) {
            for (long j = 0; j < l; j++) {
                row[i * l + j] = -HA[i] * (x[j] - p->parts.rest[j]);
                row[p->rank * l + j] += HA[i] * FSI_AT(A, i, j);
            }
            row[i * l + k] -= p->g[i];
        }
        row += (p->rank + 1) * l;
        for (long i = 0; i < n; i++) { /* ∂E/∂c = e_i m, differentiated along the column */
            const double e = p->factor[i] * p->y[i] * p->y[i] / 2;
            const double de =
                p->factor[i] * p->y[i] * column[i] + e * fsi_dot(n, p->P[i].slope, column);
            for (long m = 0; m < p->monomials; m++) {
                double dm = 0;
                for (long a = 0; a < n; a++)
                    dm += p->monomial[m].slope[a] * column[a];
                row[m * n + i] = -(de * p->monomial[m].value + e * dm);
            }
        }
    }
}

void fsi_learned_sensitivity(const fsi_term *term, const double *x, double *dE, fsi_mat df)
{
    learned_point p;
    const long l = term->n_dof;
    evaluate_learned(term, x, df.a != NULL, &p);
    for (long i = 0; i < p.rank; i++)
        for (long j = 0; j < l; j++)
            *dE++ = p.g[i] * (x[j] - p.parts.rest[j]);
    fsi_gemv(-1, fsi_t(p.parts.A), p.g, 0, dE);
    dE += l;
    for (long m = 0; m < p.monomials; m++)
        for (long i = 0; i < p.nonlinear; i++)
            *dE++ = p.factor[i] * p.y[i] * p.y[i] / 2 * p.monomial[m].value;
    if (df.a)
        force_sensitivity(&p, x, df);
}
