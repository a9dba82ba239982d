/* The Jacobian is Kaufman's: the change of ΦC at fixed C, less the part that a change of C could
 * undo. The unknowns are few, so finite differences give it. The minimiser sees each of them in
 * units of its typical size. */
#include "rom/readout/fitter/variable_projection.h"

#include "rom/fit/levenberg_marquardt.h"
#include "rom/readout/fitter/regression.h"
#include "rom/readout/model/step.h"

static const double nudge = 1e-7; /* of an unknown's typical size */
/* The errors of neighbouring samples go together, so these sizes are less than one would expect. */
static const double usual_detuning = 3e-4, usual_trend = 0.05;
static const double exact = 1e-20; /* mean squared error */
enum { EVERY_SERIES = -1 };

typedef struct {
    double *value;
    double accepted; /* its value after the last accepted step */
    double prior;    /* the value that the ridge draws it to */
    double size;     /* typical */
    double least;    /* that is allowed */
    long series;     /* that it moves */
    int trend;       /* that it multiplies; its constant term is so many unknowns before it */
    bool is_in_exponent;
} unknown;

typedef struct {
    fsi_sketch *sketch;
    fsi_design design;
    unknown *unknowns; /* NULL while they are only counted */
    long count;
    fsi_mat moved;    /* the features after a small change of one unknown */
    fsi_mat absorbed; /* the change of C that best undoes it */
    fsi_mat trends;   /* a row for each series */
    fsi_mat Jt;       /* a row for each unknown */
} search;

static void add_unknown(search *s, double *value, double size, double least, long series)
{
    if (s->unknowns)
        s->unknowns[s->count] = (unknown){value, *value, *value, size, least, .series = series};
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
        add_unknown(s, &s->sketch->detunings.a[series], usual_detuning, -INFINITY, series);
        s->unknowns[s->count - 1].prior = 0;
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
    *s = (search){.sketch = sketch};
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
                                {&s->Jt, s->count, d->Y.rows * d->Y.cols}};
    FSI_TRY(
        fsi_check_memory(ctx, 8 * (double)s->count * (double)(d->Y.rows * d->Y.cols), "the fit"));
    FSI_TRY(fsi_trends_of(ctx, data, &sketch->model, &s->trends));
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
    *u->value = u->accepted;
}

/* Within one series a trend only scales what its constant does, so it needs no run of its own. */
static void derive_from_constant(const search *s, const unknown *u, fsi_mat of_constant,
                                 fsi_mat change)
{
    const fsi_design *design = &s->design;
    const unknown *constant = u - u->trend;
    const double factor = (u->is_in_exponent ? constant->accepted : 1) * u->size / constant->size;
    for (long series = 0; series < design->data->count; series++)
        fsi_mat_add(factor * FSI_AT(s->trends, series, u->trend),
                    fsi_rows_of_series(design, of_constant, series), 0,
                    fsi_rows_of_series(design, change, series));
}

static fsi_mat change_of(const search *s, long k)
{
    return fsi_view(fsi_row(s->Jt, k), s->design.Y.rows, s->design.Y.cols);
}

static void set_normal_equations(search *s, const fsi_normal_equations *normal)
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
        *fsi_normal_gradient(normal, k) = fsi_dot(s->Jt.cols, change.a, design->residual.a);
        fsi_gemm(1, fsi_t(design->features), change, 0, s->absorbed);
        fsi_triangular_solve(fsi_t(design->U), s->absorbed);
        fsi_triangular_solve(design->U, s->absorbed);
        fsi_gemm(-1, design->features, s->absorbed, 1, change);
    }
    fsi_gemm(1, s->Jt, fsi_t(s->Jt), 0, fsi_cols(normal->shared, 0, s->count));
}

static double lowest_step(const unknown *u)
{
    return (u->least - u->accepted) / u->size;
}

/* An unknown that strays by its own size costs as much as one sample's error. */
static double linearise(void *data, fsi_minimiser *minimiser)
{
    search *s = data;
    if (fsi_design_error(&s->design) < exact)
        return NAN;
    const double variance = fsi_design_adapt(&s->design),
                 loss = fsi_design_solve(&s->design, s->sketch);
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        minimiser->offset[k] = (u->accepted - u->prior) / u->size;
        minimiser->ridge[k] = variance;
        minimiser->normal.low[k] = lowest_step(u);
    }
    if (isfinite(loss))
        set_normal_equations(s, &minimiser->normal);
    return loss;
}

/* A step to a bound lands on it exactly, whatever the round-off. */
static double try_step(void *data, const double *step)
{
    search *s = data;
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        *u->value = step[k] <= lowest_step(u) ? u->least : u->accepted + step[k] * u->size;
    }
    return fsi_design_solve(&s->design, s->sketch);
}

static bool accept(void *data, double loss, long iterations_left)
{
    (void)loss, (void)iterations_left;
    const search *s = data;
    fsi_mat *losses = &s->sketch->losses;
    for (unknown *u = s->unknowns; u < s->unknowns + s->count; u++)
        u->accepted = *u->value;
    losses->a[losses->cols++] = fsi_design_error(&s->design);
    return true;
}

static void reject(void *data)
{
    const search *s = data;
    for (const unknown *u = s->unknowns; u < s->unknowns + s->count; u++)
        *u->value = u->accepted;
}

static const fsi_least_squares_problem problem = {
    linearise,
    try_step,
    accept,
    reject,
    .bound_rule = FSI_PROJECTION,
    .curvature_floor = 1e-6,
    .min_damping = 1e-12,
    .fast_fall = 5,
    .slow_fall = 5,
    .slow_rise = 6,
    .fast_rise = 6,
    .max_attempts = 10,
    .max_stalls = 2,
};

fsi_status fsi_search(fsi_ctx *ctx, const fsi_dataset *data, fsi_effort effort, fsi_sketch *sketch)
{
    search s;
    fsi_minimiser minimiser;
    FSI_TRY(fsi_extend_losses(ctx, effort.iterations, &sketch->losses));
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(new_search(ctx, data, effort.rows, sketch, &s));
    FSI_TRY(fsi_minimiser_new(ctx, &problem, &s, s.count, 0, 0, &minimiser));
    const bool runs = isfinite(fsi_design_solve(&s.design, sketch));
    if (runs)
        fsi_minimise(ctx, &minimiser, effort.iterations, effort.enough);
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
