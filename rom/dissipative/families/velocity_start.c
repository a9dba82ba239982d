/* The velocity of the points is Σ a_k φ_k in a few fields φ_k, and each
 * amplitude is fitted to a damped mass: a' = −d a + m φ·f. Then z = a/√m and R's row is √m φ. */
#include "rom/dissipative/families/velocity_start.h"

#include "rom/dissipative/terms/fields.h"
#include "shared/numerics/decompose.h"

enum { ENOUGH_SHAPES = 500 };
static const double vanishing =
    1e-7;                         /* squared size of a field on the data, relative to the largest */
static const double shift = 1e-3; /* of the Gram matrix: on one shape, some fields may coincide */
/* Bounds on m, relative to the value at which force and acceleration match in size. */
static const double min_mobility = 0.1, max_mobility = 3;
static const double min_damping_ratio = 0.05;
static const double highest_frequency_squared = 0.5; /* 1/steps², that a step resolves */

static double radius_of_gyration(long n, const double *x)
{
    double centre[2], sum = 0;
    fsi_centroid(n, x, centre);
    for (long i = 0; i < 2 * n; i++)
        sum += pow(x[i] - centre[i % 2], 2);
    return sqrt(sum / (double)n);
}

/* The fields of some directions of R, at given points. */
typedef struct {
    const fsi_dissipative *model;
    fsi_mat velocity, table, fields;
} basis;

static fsi_status new_basis(fsi_ctx *ctx, const fsi_dissipative *model, fsi_mat directions,
                            basis *out)
{
    *out = (basis){.model = model, .fields = fsi_t(directions)};
    if (!model->flow_degree)
        return FSI_OK;
    FSI_NEW_MAT(ctx, out->table, fsi_flow_monomial_count(model->flow_degree), model->l / 2);
    FSI_NEW_MAT(ctx, out->fields, model->l, directions.rows);
    return fsi_flow_curl(ctx, model->flow_degree, directions, &out->velocity);
}

static fsi_mat fields_at(const basis *b, const double *x)
{
    if (b->model->flow_degree) {
        fsi_flow_tabulate(b->model->flow_degree, b->model->flow_length, x, b->table);
        fsi_flow_evaluate(b->table, b->velocity, b->fields);
    }
    return b->fields;
}

/* A field that vanishes on every shape in the data cannot be fitted, and is left out. */
fsi_status fsi_flow_directions(fsi_ctx *ctx, const fsi_dataset *data, fsi_dissipative *model,
                               fsi_mat *directions)
{
    const long count = fsi_flow_field_count(model->flow_degree),
               stride = 1 + fsi_dataset_size(data) / ENOUGH_SHAPES;
    fsi_mat identity, gram;
    fsi_svd svd;
    basis b;
    double shapes = 0;
    model->flow_length = radius_of_gyration(model->l / 2, data->series->x.a);
    FSI_NEW_MAT(ctx, identity, count, count);
    FSI_NEW_MAT(ctx, gram, count, count);
    fsi_mat_shift(identity, 1);
    FSI_TRY(new_basis(ctx, model, identity, &b));
    FSI_EACH_SERIES (series, data)
        for (long k = 0; k < series->x.rows; k += stride)
            if (fsi_all_finite(model->l, fsi_row(series->x, k))) {
                const fsi_mat fields = fields_at(&b, fsi_row(series->x, k));
                fsi_gemm(1, fsi_t(fields), fields, 1, gram);
                shapes++;
            }
    FSI_TRY(fsi_svd_of(ctx, gram, &svd));
    *directions = fsi_rows(svd.Vt, 0, fsi_svd_rank(&svd, vanishing));
    for (long k = 0; k < directions->rows; k++)
        fsi_scale(count, sqrt(shapes / svd.s[k]), fsi_row(*directions, k));
    return FSI_OK;
}

/* For each step of each series, in order: the amplitudes, and the force on each field. */
typedef struct {
    fsi_mat a, g;
    long *first; /* row of each series, and the end */
} motion;

static fsi_status observe_series(fsi_ctx *ctx, const basis *b, const fsi_samples *series, motion *m,
                                 long *row)
{
    const long l = b->model->l, count = m->a.cols;
    fsi_block *mark = fsi_mark(ctx);
    fsi_mat x, gram;
    double *middle, *change, *force;
    FSI_TRY(fsi_resample(ctx, series, &x));
    FSI_NEW_MAT(ctx, gram, count, count);
    FSI_NEW(ctx, middle, l);
    FSI_NEW(ctx, change, l);
    FSI_NEW(ctx, force, l);
    for (long k = 0; k + 1 < x.rows; k++, ++*row) {
        for (long j = 0; j < l; j++) {
            change[j] = FSI_AT(x, k + 1, j) - FSI_AT(x, k, j);
            middle[j] = FSI_AT(x, k, j) + change[j] / 2;
        }
        const fsi_mat fields = fields_at(b, middle), a = fsi_view(fsi_row(m->a, *row), count, 1);
        fsi_energy_force(&b->model->energy, middle, force);
        fsi_gemv(1, fsi_t(fields), force, 0, fsi_row(m->g, *row));
        fsi_gemv(1, fsi_t(fields), change, 0, a.a);
        fsi_gemm(1, fsi_t(fields), fields, 0, gram);
        fsi_mat_shift(gram, shift);
        if (!fsi_cholesky(gram))
            return FSI_FAIL(ctx, "the fields overflow on the data");
        fsi_triangular_solve(fsi_t(gram), a);
        fsi_triangular_solve(gram, a);
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* Least squares for (d, m) of one amplitude, with m kept near the ratio of a' to the force. */
static void fit_mass(const motion *modal, long n_series, long mode, double *d, double *m)
{
    double aa = 1e-300, ag = 0, gg = 1e-300, ar = 0, gr = 0, rr = 1e-300;
    for (long s = 0; s < n_series; s++)
        for (long k = modal->first[s] + 1; k < modal->first[s + 1]; k++) {
            const double before = FSI_AT(modal->a, k - 1, mode), after = FSI_AT(modal->a, k, mode),
                         rate = after - before;
            const double a = (before + after) / 2,
                         g = (FSI_AT(modal->g, k - 1, mode) + FSI_AT(modal->g, k, mode)) / 2;
            aa += a * a, ag += a * g, gg += g * g, ar += a * rate, gr += g * rate,
                rr += rate * rate;
        }
    const double matched = sqrt(rr) / sqrt(gg),
                 explained = (gr / gg - (ag / gg) * (ar / aa)) / (1 - (ag / aa) * (ag / gg));
    *m = explained > min_mobility * matched ? fmin(explained, max_mobility * matched)
                                            : min_mobility * matched;
    *d = fmin(1, fmax((*m * ag - ar) / aa, min_damping_ratio * sqrt(rr / aa)));
}

/* Keep a mode that the force hardly reaches from being so light that the step cannot resolve it. */
static fsi_status limit_mobility(fsi_ctx *ctx, const basis *b, const double *x, const double *mode,
                                 double *m)
{
    const long l = b->model->l;
    fsi_mat field;
    FSI_NEW_MAT(ctx, field, 2, l);
    fsi_gemv(1, fields_at(b, x), mode, 0, field.a);
    fsi_energy_apply(&b->model->energy, x, field.a, field.a + l);
    *m = fmin(*m, highest_frequency_squared / fmax(1e-100, fabs(fsi_dot(l, field.a, field.a + l))));
    return FSI_OK;
}

fsi_status fsi_start_from_velocity(fsi_ctx *ctx, const fsi_dataset *data, fsi_mat directions,
                                   bool at_rest, fsi_dissipative_fit *fitted)
{
    fsi_dissipative *model = &fitted->model;
    long steps = 0;
    for (long s = 0; s < data->count; s++)
        steps += (long)fsi_last_step(&data->series[s]);
    basis b;
    motion all, modal;
    fsi_svd svd;
    FSI_TRY(new_basis(ctx, model, directions, &b));
    FSI_NEW_MAT(ctx, all.a, steps, directions.rows);
    FSI_NEW_MAT(ctx, all.g, steps, directions.rows);
    FSI_NEW(ctx, modal.first, data->count + 1);
    for (long s = 0; s < data->count; s++) {
        modal.first[s + 1] = modal.first[s];
        FSI_TRY(observe_series(ctx, &b, &data->series[s], &all, &modal.first[s + 1]));
    }
    FSI_TRY(fsi_svd_of(ctx, all.a, &svd));
    if (svd.Vt.rows < model->p)
        return FSI_FAIL(ctx, "the data have too few modes");
    const fsi_mat modes = fsi_rows(svd.Vt, 0, model->p);
    FSI_TRY(fsi_product(ctx, all.a, fsi_t(modes), &modal.a));
    FSI_TRY(fsi_product(ctx, all.g, fsi_t(modes), &modal.g));
    FSI_TRY(fsi_starts_from_data(ctx, data, fitted));
    for (long k = 0; k < model->p; k++) {
        double d, m;
        fit_mass(&modal, data->count, k, &d, &m);
        FSI_TRY(limit_mobility(ctx, &b, data->series->x.a, fsi_row(modes, k), &m));
        model->D.a[k] = -d;
        fsi_gemv(sqrt(m), fsi_t(directions), fsi_row(modes, k), 0,
                 fsi_row(model->flow_degree ? model->B : model->R, k));
        for (long s = 0; !at_rest && s < data->count; s++)
            FSI_AT(fitted->starts, s, k) = FSI_AT(modal.a, modal.first[s], k) / sqrt(m);
    }
    return FSI_OK;
}

double fsi_velocity_horizon(const fsi_window *window)
{
    return fmin(fsi_dataset_span(&window->data) / 4, window->hankel.period);
}
