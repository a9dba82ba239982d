#include "postproc/metrics/forecast_errors.h"

#include "postproc/metrics/json.h"
#include "shared/data/error_sums.h"

#include <math.h>

static const double time_tolerance = 0.02; /* of a step, which allows for rounded time stamps */
enum { MOST_COLUMNS_APART = 32 };          /* more columns than this are a field, with one unit */

static fsi_status pick_samples(fsi_ctx *ctx, const fsi_trajectory *from, const long *picked,
                               long count, fsi_trajectory *out)
{
    *out = *from;
    if (count == from->n_times)
        return FSI_OK;
    out->n_times = count;
    FSI_NEW(ctx, out->time, count);
    FSI_NEW(ctx, out->step, count);
    FSI_NEW(ctx, out->x, from->n_series * count * from->n_dof);
    for (long k = 0; k < count; k++) {
        out->time[k] = from->time[picked[k]];
        out->step[k] = from->step[picked[k]];
        for (long s = 0; s < from->n_series; s++)
            fsi_copy(from->n_dof, fsi_sample(from, s, picked[k]), fsi_sample(out, s, k));
    }
    return FSI_OK;
}

static fsi_status match_times(fsi_ctx *ctx, const fsi_trajectory *a, const fsi_trajectory *b,
                              fsi_comparison *out)
{
    double step_a, step_b;
    long *in_a, *in_b, count = 0;
    FSI_TRY(fsi_median_step(ctx, a->time, a->n_times, &step_a));
    FSI_TRY(fsi_median_step(ctx, b->time, b->n_times, &step_b));
    FSI_NEW(ctx, in_a, a->n_times);
    FSI_NEW(ctx, in_b, b->n_times);
    for (long i = 0, j = 0; i < a->n_times && j < b->n_times;) {
        const double apart = a->time[i] - b->time[j];
        const bool same = fabs(apart) <= time_tolerance * fmin(step_a, step_b);
        if (same) {
            out->last_trained = j <= b->train_steps ? count : out->last_trained;
            in_a[count] = i;
            in_b[count++] = j;
        }
        i += same || apart < 0;
        j += same || apart > 0;
    }
    if (count < 2)
        return FSI_REFUSE(ctx,
                          "%s: shares %ld times with %s, too few to compare; forecast with --from "
                          "that file and without --steps",
                          b->path, count, a->path);
    out->has_no_test_range = out->last_trained == count - 1;
    if (out->has_no_test_range)
        out->last_trained = 0;
    FSI_TRY(pick_samples(ctx, a, in_a, count, &out->reference));
    return pick_samples(ctx, b, in_b, count, &out->forecast);
}

void fsi_rotation_angles(const fsi_trajectory *t, long series, double *degrees)
{
    double last = 0;
    for (long k = 0; k < t->n_times; k++) {
        const double folded = fsi_best_fit_rotation(t->n_dof / 2, fsi_sample(t, series, 0),
                                                    fsi_sample(t, series, k), NULL) *
                              180 / FSI_PI;
        degrees[k] = last + remainder(folded - last, 360);
        last = isnan(degrees[k]) ? last : degrees[k];
    }
}

/* A forecast that has no value where the reference has one has blown up. */
static void raise_to(double *largest, double reference, double error)
{
    if (!isnan(reference))
        *largest = fmax(*largest, isnan(error) ? INFINITY : fabs(error));
}

static void add_shape_errors(const fsi_comparison *c, const fsi_trajectory *forecast, long s,
                             double *angles, fsi_errors *e)
{
    const long n = forecast->n_times;
    fsi_rotation_angles(&c->reference, s, angles);
    fsi_rotation_angles(forecast, s, angles + n);
    for (long k = 0; k < n; k++) {
        const double *x = fsi_sample(&c->reference, s, k), *y = fsi_sample(forecast, s, k);
        const double perimeter = fsi_perimeter(&c->outline, x), area = fsi_area(&c->outline, x);
        raise_to(&e->perimeter, perimeter / perimeter,
                 fsi_perimeter(&c->outline, y) / perimeter - 1);
        raise_to(&e->area, area / area, fsi_area(&c->outline, y) / area - 1);
        for (unsigned h = 0; h < FSI_HORIZONS; h++)
            if (k > 0 && k == c->last_trained * (1L << h))
                e->perimeter_to[h] = e->perimeter;
        if (k <= c->last_trained)
            continue;
        double a[2], b[2];
        fsi_centroid(c->outline.n_points, x, a);
        fsi_centroid(c->outline.n_points, y, b);
        raise_to(&e->centre, a[0] + a[1], hypot(a[0] - b[0], a[1] - b[1]));
        raise_to(&e->angle, angles[k], angles[n + k] - angles[k]);
    }
}

static fsi_mat test_range(const fsi_comparison *c, const fsi_trajectory *t, long s)
{
    return fsi_rows(fsi_series(t, s), c->last_trained + 1, t->n_times - c->last_trained - 1);
}

static double squared_norm(fsi_mat data)
{
    double sum = 0;
    for (long i = 0; i < data.rows * data.cols; i++)
        sum += isnan(data.a[i]) ? 0 : data.a[i] * data.a[i];
    return sum;
}

static fsi_status find_shape_errors(fsi_ctx *ctx, const fsi_comparison *c,
                                    const fsi_trajectory *forecast, fsi_errors *out)
{
    double *angles;
    FSI_NEW(ctx, angles, 2 * forecast->n_times);
    for (long s = 0; s < forecast->n_series; s++) {
        fsi_errors one = *out;
        one.perimeter = NAN;
        add_shape_errors(c, forecast, s, angles, &one);
        for (long h = 0; h < FSI_HORIZONS; h++)
            one.perimeter_to[h] = fmax(one.perimeter_to[h], out->perimeter_to[h]);
        one.perimeter = fmax(one.perimeter, out->perimeter);
        *out = one;
    }
    out->position = sqrt(2) * out->rms;
    return FSI_OK;
}

static fsi_status measure_settled(fsi_ctx *ctx, const fsi_comparison *c, const fsi_trajectory *t,
                                  long component, fsi_cycle *out)
{
    return fsi_measure_cycle(ctx, t->time + c->settled,
                             fsi_rows(fsi_series(t, 0), c->settled, t->n_times - c->settled),
                             component, out);
}

/* In the test range, or else in its last half or quarter. */
static fsi_status find_cycle(fsi_ctx *ctx, fsi_comparison *c)
{
    const fsi_mat tested = test_range(c, &c->reference, 0);
    const long component = fsi_column_of_largest_variance(
        fsi_rows(tested, tested.rows / 2, tested.rows - tested.rows / 2));
    c->cycle.period = NAN;
    for (long parts = 1; parts <= 4 && isnan(c->cycle.period); parts *= 2) {
        c->settled = c->reference.n_times - tested.rows / parts;
        FSI_TRY(measure_settled(ctx, c, &c->reference, component, &c->cycle));
    }
    return FSI_OK;
}

static fsi_status find_cycle_errors(fsi_ctx *ctx, const fsi_comparison *c,
                                    const fsi_trajectory *forecast, fsi_errors *out)
{
    out->cycle = (fsi_cycle){NAN, NAN, NAN, 0};
    out->period = out->amplitude = NAN;
    if (isnan(c->cycle.period))
        return FSI_OK;
    FSI_TRY(measure_settled(ctx, c, forecast, c->cycle.component, &out->cycle));
    const bool has_one = !isnan(out->cycle.period);
    out->period = has_one ? fabs(out->cycle.period / c->cycle.period - 1) : 1;
    out->amplitude = has_one ? fabs(out->cycle.amplitude / c->cycle.amplitude - 1) : 1;
    return FSI_OK;
}

static fsi_status find_errors(fsi_ctx *ctx, const fsi_comparison *c, const fsi_trajectory *forecast,
                              fsi_errors *out)
{
    const long l = forecast->n_dof;
    fsi_error_sums sums;
    double squares = 0, size = 0;
    FSI_TRY(fsi_error_sums_new(ctx, l, &sums));
    for (long s = 0; s < forecast->n_series; s++) {
        fsi_add_errors(&sums, test_range(c, &c->reference, s), test_range(c, forecast, s));
        size += squared_norm(test_range(c, &c->reference, s));
    }
    for (long j = 0; j < l; j++)
        squares += sums.squares[j];
    const fsi_error_size error = fsi_size_of_errors(&sums);
    const bool may_differ_in_units = !c->reference.is_points && l > 1 && l <= MOST_COLUMNS_APART;
    *out = (fsi_errors){.normalised = error.normalised,
                        .by_column = may_differ_in_units ? error.by_column : NAN,
                        .relative = sqrt(squares / size),
                        .rms = error.rms,
                        .perimeter_to = {NAN, NAN, NAN}};
    out->position = out->perimeter = out->area = out->angle = out->centre = NAN;
    FSI_TRY(find_cycle_errors(ctx, c, forecast, out));
    return c->reference.is_points ? find_shape_errors(ctx, c, forecast, out) : FSI_OK;
}

/* Its error on the held-back end of the training window. */
static fsi_status try_trivial(fsi_ctx *ctx, const fsi_comparison *c, fsi_trivial kind,
                              double *error)
{
    const long window = c->last_trained + 1, head = fsi_samples_before_holdout(window);
    fsi_error_sums sums;
    FSI_TRY(fsi_error_sums_new(ctx, c->reference.n_dof, &sums));
    for (long s = 0; s < c->reference.n_series; s++) {
        const fsi_mat data = fsi_rows(fsi_series(&c->reference, s), 0, window),
                      tried = fsi_series(&c->trivial, s);
        fsi_forecast_trivially(kind, c->reference.time, data, head, tried);
        fsi_add_errors(&sums, fsi_rows(data, head, window - head),
                       fsi_rows(tried, head, window - head));
    }
    *error = fsi_size_of_errors(&sums).rms;
    return FSI_OK;
}

/* The training window as it is, and then the forecast. */
static void continue_trivially(const fsi_comparison *c, fsi_trivial kind)
{
    for (long s = 0; s < c->reference.n_series; s++) {
        const fsi_mat data = fsi_series(&c->reference, s), out = fsi_series(&c->trivial, s);
        fsi_mat_copy(data, out);
        fsi_forecast_trivially(kind, c->reference.time, data, c->last_trained + 1, out);
    }
}

static fsi_status add_baselines(fsi_ctx *ctx, fsi_comparison *c)
{
    double least = INFINITY, error;
    FSI_TRY(fsi_trajectory_window(ctx, &c->reference, 0, c->reference.n_times, &c->trivial));
    for (fsi_trivial kind = 0; kind < FSI_TRIVIAL_KINDS; kind++) {
        FSI_TRY(try_trivial(ctx, c, kind, &error));
        c->trivial_kind = error < least ? kind : c->trivial_kind;
        least = fmin(least, error);
    }
    continue_trivially(c, FSI_LAST_SAMPLE);
    FSI_TRY(find_errors(ctx, c, &c->trivial, &c->hold_last_errors));
    continue_trivially(c, c->trivial_kind);
    return find_errors(ctx, c, &c->trivial, &c->trivial_errors);
}

fsi_status fsi_compare(fsi_ctx *ctx, const fsi_trajectory *reference,
                       const fsi_trajectory *forecast, fsi_comparison *out)
{
    *out = (fsi_comparison){0};
    if (reference->n_dof != forecast->n_dof)
        return FSI_REFUSE(ctx,
                          "%s: has %ld components but %s has %ld; compare files of the same size, "
                          "or use --columns",
                          forecast->path, forecast->n_dof, reference->path, reference->n_dof);
    if (reference->n_series != forecast->n_series)
        return FSI_REFUSE(
            ctx, "%s: has %ld series but %s has %ld; cut one out with `fsirom convert --series`",
            forecast->path, forecast->n_series, reference->path, reference->n_series);
    FSI_TRY(match_times(ctx, reference, forecast, out));
    if (reference->is_points)
        FSI_TRY(fsi_outline_of(ctx, reference->n_dof / 2, reference->x, &out->outline));
    FSI_TRY(find_cycle(ctx, out));
    FSI_TRY(find_errors(ctx, out, &out->forecast, &out->errors));
    return add_baselines(ctx, out);
}

long fsi_perimeter_holds_to(const fsi_comparison *c, double bound)
{
    for (long k = 1; k < c->reference.n_times; k++)
        for (long s = 0; s < c->reference.n_series; s++) {
            const double truth = fsi_perimeter(&c->outline, fsi_sample(&c->reference, s, k));
            if (!isnan(truth) &&
                !(fabs(fsi_perimeter(&c->outline, fsi_sample(&c->forecast, s, k)) / truth - 1) <=
                  bound))
                return k - 1;
        }
    return c->reference.n_times - 1;
}

json_t *fsi_errors_json(const fsi_errors *e, long last_trained)
{
    json_t *object = json_object();
    const char *const names[] = {"normalised", "normalised_by_column",
                                 "relative",   "rms",
                                 "position",   "perimeter",
                                 "area",       "angle",
                                 "centre",     "period",
                                 "amplitude"};
    const double values[] = {e->normalised, e->by_column, e->relative, e->rms,
                             e->position,   e->perimeter, e->area,     e->angle,
                             e->centre,     e->period,    e->amplitude};
    for (long k = 0; k < FSI_COUNT(names); k++)
        fsi_json_number(object, names[k], values[k]);
    for (unsigned h = 0; h < FSI_HORIZONS; h++) {
        char name[48];
        snprintf(name, sizeof name, "perimeter_to_%ld", last_trained * (1L << h));
        fsi_json_number(object, name, e->perimeter_to[h]);
    }
    return object;
}

void fsi_add_baselines(const fsi_comparison *c, json_t *metrics)
{
    json_t *trivial = fsi_errors_json(&c->trivial_errors, c->last_trained);
    json_object_set_new(trivial, "forecast", json_string(fsi_trivial_names[c->trivial_kind]));
    json_object_set_new(metrics, "trivial", trivial);
    json_object_set_new(metrics, "hold_last",
                        fsi_errors_json(&c->hold_last_errors, c->last_trained));
    if (isnan(c->cycle.period))
        return;
    json_t *cycle = fsi_json_child(metrics, "cycle");
    json_object_set_new(cycle, "component", json_string(c->reference.names[c->cycle.component]));
    fsi_json_number(cycle, "period", c->cycle.period);
    fsi_json_number(cycle, "forecast_period", c->errors.cycle.period);
    fsi_json_number(cycle, "amplitude", c->cycle.amplitude);
    fsi_json_number(cycle, "forecast_amplitude", c->errors.cycle.amplitude);
}
