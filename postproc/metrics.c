#include "postproc/metrics.h"

#include "postproc/json.h"

#include <math.h>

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

/* Times match within a fiftieth of a step, which allows for rounded time stamps. */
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
        const bool same = fabs(apart) <= 0.02 * fmin(step_a, step_b);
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
    if (out->last_trained == count - 1) /* nothing was kept for testing, so judge all of it */
        out->last_trained = 0;
    FSI_TRY(pick_samples(ctx, a, in_a, count, &out->reference));
    return pick_samples(ctx, b, in_b, count, &out->forecast);
}

void fsi_turn_series(const fsi_trajectory *t, long series, double *degrees)
{
    double last = 0;
    for (long k = 0; k < t->n_times; k++) {
        const double folded =
            fsi_turn(t->n_dof / 2, fsi_sample(t, series, 0), fsi_sample(t, series, k), NULL) * 180 /
            FSI_PI;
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
    fsi_turn_series(&c->reference, s, angles);
    fsi_turn_series(forecast, s, angles + n);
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

static fsi_status find_errors(fsi_ctx *ctx, const fsi_comparison *c, const fsi_trajectory *forecast,
                              fsi_errors *out)
{
    double *angles, squares = 0, size = 0, count = 0;
    FSI_NEW(ctx, angles, 2 * forecast->n_times);
    *out = (fsi_errors){NAN, NAN, NAN, NAN, NAN, NAN, NAN, {NAN, NAN, NAN}};
    for (long s = 0; s < forecast->n_series; s++) {
        const double *x = fsi_sample(&c->reference, s, 0), *y = fsi_sample(forecast, s, 0);
        for (long i = (c->last_trained + 1) * forecast->n_dof;
             i < forecast->n_times * forecast->n_dof; i++)
            if (!isnan(x[i])) {
                squares += isnan(y[i]) ? INFINITY : (y[i] - x[i]) * (y[i] - x[i]);
                size += x[i] * x[i];
                count++;
            }
        fsi_errors one = *out;
        one.perimeter = NAN;
        if (c->reference.is_points)
            add_shape_errors(c, forecast, s, angles, &one);
        for (long h = 0; h < FSI_HORIZONS; h++)
            one.perimeter_to[h] = fmax(one.perimeter_to[h], out->perimeter_to[h]);
        one.perimeter = fmax(one.perimeter, out->perimeter);
        *out = one;
    }
    out->relative = sqrt(squares / size);
    out->rms = sqrt(squares / count);
    out->position = c->reference.is_points ? sqrt(2) * out->rms : NAN;
    return FSI_OK;
}

static fsi_status hold_last(fsi_ctx *ctx, fsi_comparison *c)
{
    fsi_trajectory *held = &c->hold_last;
    FSI_TRY(fsi_trajectory_window(ctx, &c->reference, 0, c->reference.n_times, held));
    for (long s = 0; s < held->n_series; s++)
        for (long k = 1; k < held->n_times; k++)
            for (long j = 0; j < held->n_dof; j++)
                if (k > c->last_trained || isnan(fsi_sample(held, s, k)[j]))
                    fsi_sample(held, s, k)[j] = fsi_sample(held, s, k - 1)[j];
    return FSI_OK;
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
    FSI_TRY(hold_last(ctx, out));
    FSI_TRY(find_errors(ctx, out, &out->forecast, &out->errors));
    return find_errors(ctx, out, &out->hold_last, &out->hold_last_errors);
}

json_t *fsi_errors_json(const fsi_errors *e, long last_trained)
{
    json_t *object = json_object();
    const char *const names[] = {"relative", "rms",   "position", "perimeter",
                                 "area",     "angle", "centre"};
    const double values[] = {e->relative, e->rms,   e->position, e->perimeter,
                             e->area,     e->angle, e->centre};
    for (long k = 0; k < FSI_COUNT(names); k++)
        fsi_json_number(object, names[k], values[k]);
    for (unsigned h = 0; h < FSI_HORIZONS; h++) {
        char name[48];
        snprintf(name, sizeof name, "perimeter_to_%ld", last_trained * (1L << h));
        fsi_json_number(object, name, e->perimeter_to[h]);
    }
    return object;
}
