/* The Jacobian is Kaufman's: the change of ΦC at fixed C, less the part that a change of C could
 * undo. The unknowns are few, so finite differences give it. The minimiser sees each of them in
 * units of its typical size. */
#include "rom/readout/fitter/variable_projection.h"

#include "rom/fit/levenberg_marquardt.h"
#include "rom/readout/fitter/regression.h"
#include "rom/readout/model/step.h"

static const double difference_step = 1e-7; /* of an unknown's typical size */
/* Typical sizes, which set the ridge. They are small because the errors of neighbouring samples are
 * correlated, so that the data say less than their number suggests. */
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
    fsi_readout_fit *fitted;
    fsi_regression regression;
    unknown *unknowns; /* NULL while they are only counted */
    long count;
    fsi_mat moved;    /* the features after a small change of one unknown */
    fsi_mat absorbed; /* the change of C that best undoes it */
    fsi_mat trends;   /* a row for each series */
    fsi_mat Jt;       /* a row for each unknown */
} projection;

static void add_unknown(projection *s, double *value, double size, double least, long series)
{
    if (s->unknowns)
        s->unknowns[s->count] = (unknown){value, *value, *value, size, least, .series = series};
    s->count++;
}

static void add_trend(projection *s, double *value, double size, int trend, bool is_in_exponent)
{
    add_unknown(s, value, trend > 0 ? usual_trend * size : size, -INFINITY, EVERY_SERIES);
    if (s->unknowns) {
        s->unknowns[s->count - 1].trend = trend;
        s->unknowns[s->count - 1].is_in_exponent = is_in_exponent;
    }
}

/* The highest frequency, or without any the fastest decay, in 1/steps. */
static double typical_rate(const fsi_readout *model)
{
    double turn = 0, decay = 1e-6;
    for (const fsi_rate *rate = model->rates; rate < model->rates + model->n_rates; rate++) {
        turn = fmax(turn, rate->kind == FSI_RATE_ROTATION ? fabs(rate->c[0]) : 0);
        decay = fmax(decay, fabs(rate->c[0]));
    }
    return turn > 0 ? turn : decay;
}

static void list_weights(projection *s)
{
    fsi_readout *model = &s->fitted->model;
    const double size = typical_rate(model);
    for (int k = 0; k < model->n_rates; k++) {
        fsi_rate *rate = &model->rates[k];
        const double own = fmax(size, fabs(rate->c[0]));
        if (s->fitted->is_fixed[k])
            continue;
        add_unknown(s, rate->c, own, rate->kind == FSI_RATE_DAMPING ? 0 : -INFINITY, EVERY_SERIES);
        for (int t = 1; t < model->n_trends; t++)
            add_trend(s, &rate->c[t], rate->is_exponential ? 1 : own, t, rate->is_exponential);
    }
    bool saturates = false;
    for (int k = 0; k < model->n_laws; k++)
        saturates = saturates || model->laws[k].factor == FSI_SATURATED_Z;
    if (saturates)
        add_unknown(s, &model->saturation, 1, FSI_MIN_SATURATION, EVERY_SERIES);
}

static void list_starts(projection *s)
{
    fsi_readout_fit *fitted = s->fitted;
    for (int i = 0; i < fitted->model.p; i++) {
        for (int t = 0; fitted->shares_start && t < fitted->model.n_trends; t++)
            add_trend(s, &fitted->model.start[i][t], 1, t, false);
        for (long series = 0; !fitted->shares_start && series < s->regression.data->count; series++)
            add_unknown(s, &FSI_AT(fitted->starts, series, i), 1, -INFINITY, series);
    }
}

/* Their prior is 0, so that the trends explain all that they can. */
static void list_detunings(projection *s)
{
    for (long series = 0; s->fitted->model.n_parameters > 0 && series < s->regression.data->count;
         series++) {
        add_unknown(s, &s->fitted->detunings.a[series], usual_detuning, -INFINITY, series);
        s->unknowns[s->count - 1].prior = 0;
    }
}

long fsi_count_unknowns(const fsi_readout_fit *fitted)
{
    projection counter = {.fitted = (fsi_readout_fit *)fitted};
    list_weights(&counter);
    return counter.count;
}

static fsi_status new_projection(fsi_ctx *ctx, const fsi_dataset *data, long rows,
                                 fsi_readout_fit *fitted, projection *s)
{
    *s = (projection){.fitted = fitted};
    FSI_TRY(fsi_regression_new(ctx, data, fitted, rows, &s->regression));
    FSI_NEW(ctx, s->unknowns,
            fsi_count_unknowns(fitted) +
                (fitted->model.p + 1) * fsi_max(data->count, FSI_MAX_TRENDS));
    list_weights(s);
    list_starts(s);
    list_detunings(s);
    const fsi_regression *d = &s->regression;
    const fsi_shape shapes[] = {{&s->moved, d->Y.rows, d->C.rows},
                                {&s->absorbed, d->C.rows, d->C.cols},
                                {&s->Jt, s->count, d->Y.rows * d->Y.cols}};
    FSI_TRY(
        fsi_check_memory(ctx, 8 * (double)s->count * (double)(d->Y.rows * d->Y.cols), "the fit"));
    FSI_TRY(fsi_trends_of(ctx, data, &fitted->model, &s->trends));
    return fsi_new_matrices(ctx, shapes, FSI_COUNT(shapes));
}

static void differentiate(projection *s, const unknown *u, fsi_mat change)
{
    fsi_regression *regression = &s->regression;
    fsi_mat_zero(change);
    *u->value += difference_step * u->size;
    for (long series = 0; series < regression->data->count; series++) {
        if (u->series != EVERY_SERIES && u->series != series)
            continue;
        const fsi_mat moved = fsi_rows_of_series(regression, s->moved, series);
        fsi_tabulate_features(regression, s->fitted, series, s->moved);
        fsi_axpy(moved.rows * moved.cols, -1,
                 fsi_rows_of_series(regression, regression->features, series).a, moved.a);
        fsi_gemm(1 / difference_step, moved, regression->C, 0,
                 fsi_rows_of_series(regression, change, series));
    }
    *u->value = u->accepted;
}

/* Within one series a trend is a number, so the derivative in its coefficient is a multiple of that
 * in the constant term. */
static void derive_from_constant(const projection *s, const unknown *u, fsi_mat of_constant,
                                 fsi_mat change)
{
    const fsi_regression *regression = &s->regression;
    const unknown *constant = u - u->trend;
    const double factor = (u->is_in_exponent ? constant->accepted : 1) * u->size / constant->size;
    for (long series = 0; series < regression->data->count; series++)
        fsi_mat_add(factor * FSI_AT(s->trends, series, u->trend),
                    fsi_rows_of_series(regression, of_constant, series), 0,
                    fsi_rows_of_series(regression, change, series));
}

static fsi_mat change_of(const projection *s, long k)
{
    return fsi_view(fsi_row(s->Jt, k), s->regression.Y.rows, s->regression.Y.cols);
}

static void set_normal_equations(projection *s, const fsi_normal_equations *normal)
{
    const fsi_regression *regression = &s->regression;
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        if (u->trend > 0)
            derive_from_constant(s, u, change_of(s, k - u->trend), change_of(s, k));
        else
            differentiate(s, u, change_of(s, k));
    }
    for (long k = 0; k < s->count; k++) {
        const fsi_mat change = change_of(s, k);
        *fsi_normal_gradient(normal, k) = fsi_dot(s->Jt.cols, change.a, regression->residual.a);
        fsi_gemm(1, fsi_t(regression->features), change, 0, s->absorbed);
        fsi_triangular_solve(fsi_t(regression->U), s->absorbed);
        fsi_triangular_solve(regression->U, s->absorbed);
        fsi_gemm(-1, regression->features, s->absorbed, 1, change);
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
    projection *s = data;
    if (fsi_regression_error(&s->regression) < exact)
        return NAN;
    const double variance = fsi_adapt_ridge(&s->regression),
                 loss = fsi_regression_solve(&s->regression, s->fitted);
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
    projection *s = data;
    for (long k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        *u->value = step[k] <= lowest_step(u) ? u->least : u->accepted + step[k] * u->size;
    }
    return fsi_regression_solve(&s->regression, s->fitted);
}

static bool accept(void *data, double loss, long iterations_left)
{
    (void)loss, (void)iterations_left;
    const projection *s = data;
    fsi_mat *losses = &s->fitted->losses;
    for (unknown *u = s->unknowns; u < s->unknowns + s->count; u++)
        u->accepted = *u->value;
    losses->a[losses->cols++] = fsi_regression_error(&s->regression);
    return true;
}

static void reject(void *data)
{
    const projection *s = data;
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

fsi_status fsi_fit_by_projection(fsi_ctx *ctx, const fsi_dataset *data, fsi_fit_budget budget,
                                 fsi_readout_fit *fitted)
{
    projection s;
    fsi_minimiser minimiser;
    FSI_TRY(fsi_extend_losses(ctx, budget.iterations, &fitted->losses));
    fsi_block *mark = fsi_mark(ctx);
    FSI_TRY(new_projection(ctx, data, budget.rows, fitted, &s));
    FSI_TRY(fsi_minimiser_new(ctx, &problem, &s, s.count, 0, 0, &minimiser));
    const bool runs = isfinite(fsi_regression_solve(&s.regression, fitted));
    if (runs)
        fsi_minimise(ctx, &minimiser, budget.iterations, budget.tolerance);
    fsi_release(ctx, mark);
    if (fsi_stopping(ctx))
        return FSI_INTERRUPT(ctx);
    return runs ? FSI_OK : FSI_FAIL(ctx, "the model cannot be run through the data");
}

fsi_status fsi_readout_loss(fsi_ctx *ctx, const fsi_dataset *data, long rows,
                            const fsi_readout_fit *fitted, double *loss)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_regression regression;
    FSI_TRY(fsi_regression_new(ctx, data, fitted, rows, &regression));
    *loss = fsi_regression_solve(&regression, fitted) / (double)regression.Y.rows;
    fsi_release(ctx, mark);
    return FSI_OK;
}
