/* Levenberg-Marquardt, with Kaufman's Jacobian: the change of ΦC at fixed C, less the part that a
 * change of C could undo. The unknowns are few, so differences give it. */
#include "rom/readout/fitter/variable_projection.h"

#include "rom/readout/fitter/regression.h"
#include "rom/readout/model/step.h"

static const double nudge = 1e-7; /* of an unknown's typical size */
static const double first_damping = 1e-3, least_damping = 1e-12, damping_fall = 5, damping_rise = 6;
/* No unknown is damped by less than this share of the mean curvature. */
static const double least_curvature = 1e-6;
/* The errors of neighbouring samples go together, so these sizes are less than one would expect. */
static const double usual_detuning = 3e-4, usual_trend = 0.05;
static const double exact = 1e-20; /* mean squared error */
enum { MOST_ATTEMPTS = 10, MOST_STALLS = 2, EVERY_SERIES = -1 };

typedef struct {
    double *value;
    double size, least; /* typical, and the least allowed */
    long series;        /* that it moves */
    double origin, kept;
    int trend; /* that it multiplies; its constant is so many unknowns before it */
    bool is_in_exponent;
} unknown;

typedef struct {
    fsi_sketch *sketch;
    fsi_design design;
    unknown *unknowns;
    long count;
    fsi_mat moved, absorbed; /* the features after a nudge, and the change of C that it asks for */
    fsi_mat trends;          /* a row for each series */
    fsi_mat J, H, system;    /* J has a row for each unknown, in units of its size */
    double *gradient, *step;
    double damping;
    double pull; /* a step of an unknown's own size costs this: one sample's error */
} search;

static void add_unknown(search *s, double *value, double size, double least, long series)
{
    if (s->unknowns)
        s->unknowns[s->count] = (unknown){value, size, least, series, *value, *value, 0, false};
    s->count++;
}

static void add_trend(search *s, double *value, double size, int trend, bool is_in_exponent)
{
    add_unknown(s, value, trend > 0 ? usual_trend * size : size, -INFINITY, EVERY_SERIES);
    if (s->unknowns) {
        s->unknowns[s->count - 1].trend = trend;
        s->unknowns[s->count - 1].is_in_exponent = is_in_exponent;
    }
}

/* The fastest turn, or else decay, in 1/steps. */
static double typical_rate(const fsi_latent *model)
{
    double turn = 0, decay = 1e-6;
    for (const fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++) {
        turn = fmax(turn, rate->kind == FSI_TURNS ? fabs(rate->c[0]) : 0);
        decay = fmax(decay, fabs(rate->c[0]));
    }
    return turn > 0 ? turn : decay;
}

static void list_weights(search *s)
{
    fsi_latent *model = &s->sketch->model;
    const double size = typical_rate(model);
    for (int k = 0; k < model->n_rates; k++) {
        fsi_rate *rate = &model->rates[k];
        const double own = fmax(size, fabs(rate->c[0]));
        if (s->sketch->is_fixed[k])
            continue;
        add_unknown(s, rate->c, own, rate->kind == FSI_DAMPS ? 0 : -INFINITY, EVERY_SERIES);
        for (int t = 1; t < model->n_trends; t++)
            add_trend(s, &rate->c[t], rate->is_exponential ? 1 : own, t, rate->is_exponential);
    }
    bool is_soft = false;
    for (int k = 0; k < model->n_laws; k++)
        is_soft = is_soft || model->laws[k].atom == FSI_SOFT_Z;
    if (is_soft)
        add_unknown(s, &model->softness, 1, FSI_LEAST_SOFTNESS, EVERY_SERIES);
}

static void list_starts(search *s)
{
    fsi_sketch *sketch = s->sketch;
    for (int i = 0; i < sketch->model.p; i++) {
        for (int t = 0; sketch->shares_start && t < sketch->model.n_trends; t++)
            add_trend(s, &sketch->model.start[i][t], 1, t, false);
        for (long series = 0; !sketch->shares_start && series < s->design.data->count; series++)
            add_unknown(s, &FSI_AT(sketch->starts, series, i), 1, -INFINITY, series);
    }
}

/* They are pulled to 0, so that the laws take up all that they can. */
static void list_detunings(search *s)
{
    for (long series = 0; s->sketch->model.n_parameters > 0 && series < s->design.data->count;
         series++) {
        add_unknown(s, &FSI_AT(s->sketch->starts, series, FSI_DETUNING), usual_detuning, -INFINITY,
                    series);
        s->unknowns[s->count - 1].origin = 0;
    }
}

long fsi_free_weights(const fsi_sketch *sketch)
{
    search counter = {.sketch = (fsi_sketch *)sketch};
    list_weights(&counter);
    return counter.count;
}

static fsi_status new_search(fsi_ctx *ctx, const fsi_dataset *data, long rows, fsi_sketch *sketch,
                             search *s)
{
    *s = (search){.sketch = sketch, .damping = first_damping};
    FSI_TRY(fsi_design_new(ctx, data, sketch, rows, &s->design));
    FSI_NEW(ctx, s->unknowns,
            fsi_free_weights(sketch) +
                (sketch->model.p + 1) * fsi_max(data->count, FSI_MOST_TRENDS));
    list_weights(s);
    list_starts(s);
    list_detunings(s);
    const fsi_design *d = &s->design;
    const fsi_shape shapes[] = {{&s->moved, d->Y.rows, d->C.rows},
                                {&s->absorbed, d->C.rows, d->C.cols},
                                {&s->J, s->count, d->Y.rows * d->Y.cols},
                                {&s->H, s->count, s->count},
                                {&s->system, s->count, s->count}};
    FSI_TRY(
        fsi_check_memory(ctx, 8 * (double)s->count * (double)(d->Y.rows * d->Y.cols), "the fit"));
    FSI_TRY(fsi_trends_of(ctx, data, &sketch->model, &s->trends));
    FSI_NEW(ctx, s->gradient, s->count);
    FSI_NEW(ctx, s->step, s->count);
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static void differentiate(search *s, const unknown *u, fsi_mat change)
{
    fsi_design *design = &s->design;
    fsi_mat_zero(change);
    *u->value += nudge * u->size;
    for (long series = 0; series < design->data->count; series++) {
        if (u->series != EVERY_SERIES && u->series != series)
            continue;
        const fsi_mat moved = fsi_rows_of_series(design, s->moved, series);
        fsi_design_run(design, s->sketch, series, s->moved);
        fsi_axpy(moved.rows * moved.cols, -1,
                 fsi_rows_of_series(design, design->features, series).a, moved.a);
        fsi_gemm(1 / nudge, moved, design->C, 0, fsi_rows_of_series(design, change, series));
    }
    *u->value = u->kept;
}

/* Within one series a trend only scales what its constant does, so it needs no run of its own. */
static void derive_from_constant(const search *s, const unknown *u, fsi_mat of_constant,
                                 fsi_mat change)
{
    const fsi_design *design = &s->design;
    const unknown *constant = u - u->trend;
    const double factor = (u->is_in_exponent ? constant->kept : 1) * u->size / constant->size;
    for (long series = 0; series < design->data->count; series++)
        fsi_mat_add(factor * FSI_AT(s->trends, series, u->trend),
                    fsi_rows_of_series(design, of_constant, series), 0,
                    fsi_rows_of_series(design, change, series));
}

static fsi_mat change_of(const search *s, long k)
{
    return fsi_view(fsi_row(s->J, k), s->design.Y.rows, s->design.Y.cols);
}

static double offset_of(const unknown *u)
{
    return (*u->value - u->origin) / u->size;
}

static void linearise(search *s)
{
    const fsi_design *design = &s->design;
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        if (u->trend > 0)
            derive_from_constant(s, u, change_of(s, k - u->trend), change_of(s, k));
        else
            differentiate(s, u, change_of(s, k));
    }
    for (long k = 0; k < s->count; k++) {
        const fsi_mat change = change_of(s, k);
        s->gradient[k] =
            fsi_dot(s->J.cols, change.a, design->residual.a) + s->pull * offset_of(&s->unknowns[k]);
        fsi_gemm(1, fsi_t(design->features), change, 0, s->absorbed);
        fsi_triangular_solve(fsi_t(design->U), s->absorbed);
        fsi_triangular_solve(design->U, s->absorbed);
        fsi_gemm(-1, design->features, s->absorbed, 1, change);
    }
    fsi_gemm(1, s->J, fsi_t(s->J), 0, s->H);
    fsi_mat_shift(s->H, s->pull);
}

static bool is_held_by_its_bound(const search *s, long k)
{
    return s->unknowns[k].kept <= s->unknowns[k].least && s->gradient[k] > 0;
}

/* Move the unknowns from their kept values. False if the damping is too weak to solve. */
static bool move(search *s)
{
    double mean = 0;
    for (long k = 0; k < s->count; k++)
        mean += FSI_AT(s->H, k, k) / (double)s->count;
    for (long i = 0; i < s->count; i++) {
        for (long j = 0; j < s->count; j++)
            FSI_AT(s->system, i, j) = is_held_by_its_bound(s, i) || is_held_by_its_bound(s, j)
                                          ? i == j
                                          : FSI_AT(s->H, i, j);
        FSI_AT(s->system, i, i) += s->damping * (FSI_AT(s->H, i, i) + least_curvature * mean);
        s->step[i] = is_held_by_its_bound(s, i) ? 0 : -s->gradient[i];
    }
    if (!fsi_cholesky(s->system))
        return false;
    fsi_triangular_solve(fsi_t(s->system), fsi_view(s->step, s->count, 1));
    fsi_triangular_solve(s->system, fsi_view(s->step, s->count, 1));
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        *u->value = fmax(u->least, u->kept + s->step[k] * u->size);
    }
    return true;
}

static double objective(search *s)
{
    double sum = fsi_design_solve(&s->design, s->sketch);
    for (long k = 0; k < s->count; k++)
        sum += s->pull * pow(offset_of(&s->unknowns[k]), 2);
    return sum;
}

/* Raise the damping until a step lowers the objective. Returns the share gained, or 0. */
static double take_step(search *s, double before)
{
    double after = INFINITY;
    for (int attempt = 0; attempt < MOST_ATTEMPTS && !(after < before); attempt++) {
        after = move(s) ? objective(s) : INFINITY;
        s->damping = after < before ? fmax(least_damping, s->damping / damping_fall)
                                    : s->damping * damping_rise;
    }
    for (unknown *u = s->unknowns; u < s->unknowns + s->count; u++)
        u->kept = *u->value = after < before ? *u->value : u->kept;
    return after < before ? 1 - after / before : 0;
}

static void iterate(const fsi_ctx *ctx, search *s, fsi_effort effort, fsi_mat *losses)
{
    int stalls = 0;
    for (long k = 0; k < effort.iterations && stalls < MOST_STALLS && !fsi_stopping(ctx); k++) {
        if (fsi_design_error(&s->design) < exact)
            return;
        s->pull = fsi_design_adapt(&s->design);
        const double before = objective(s);
        if (!isfinite(before))
            return;
        linearise(s);
        const double gain = take_step(s, before);
        if (gain == 0)
            return;
        losses->a[losses->cols++] = fsi_design_error(&s->design);
        stalls = gain < effort.enough ? stalls + 1 : 0;
    }
}

fsi_status fsi_search(fsi_ctx *ctx, const fsi_dataset *data, fsi_effort effort, fsi_sketch *sketch)
{
    const fsi_mat earlier = sketch->losses;
    search s;
    FSI_NEW_MAT(ctx, sketch->losses, 1, earlier.cols + effort.iterations);
    fsi_copy(earlier.cols, earlier.a, sketch->losses.a);
    sketch->losses.cols = earlier.cols;
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(new_search(ctx, data, effort.rows, sketch, &s));
    const bool runs = isfinite(objective(&s));
    if (runs)
        iterate(ctx, &s, effort, &sketch->losses);
    fsi_release(ctx, mark);
    if (fsi_stopping(ctx))
        return FSI_INTERRUPT(ctx);
    return runs ? FSI_OK : FSI_FAIL(ctx, "the model cannot be run through the data");
}

fsi_status fsi_sketch_loss(fsi_ctx *ctx, const fsi_dataset *data, long rows,
                           const fsi_sketch *sketch, double *loss)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_design design;
    FSI_TRY(fsi_design_new(ctx, data, sketch, rows, &design));
    *loss = fsi_design_solve(&design, sketch) / (double)design.Y.rows;
    fsi_release(ctx, mark);
    return FSI_OK;
}
