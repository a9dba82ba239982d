#include "postproc/report/forecasts.h"

#include "postproc/report/film.h"
#include "shared/numerics/random.h"

/* A quantity of each sample of a trajectory's first series. */
typedef struct quantity quantity;
struct quantity {
    const char *title, *label;
    void (*measure)(const quantity *q, const fsi_comparison *c, const fsi_trajectory *t,
                    double *out);
    const double *direction;
    bool is_error; /* then the reference has no curve, and the trivial forecast has one */
};

static void projection(const quantity *q, const fsi_comparison *c, const fsi_trajectory *t,
                       double *out)
{
    (void)c;
    for (long k = 0; k < t->n_times; k++) {
        out[k] = 0;
        for (long j = 0; j < t->n_dof; j++) /* a missing value matters only if it has weight */
            out[k] += q->direction[j] != 0 ? q->direction[j] * fsi_sample(t, 0, k)[j] : 0;
    }
}

static void distance(const quantity *q, const fsi_comparison *c, const fsi_trajectory *t,
                     double *out)
{
    (void)q;
    for (long k = 0; k < t->n_times; k++) {
        double sum = 0;
        for (long j = 0; j < t->n_dof; j++)
            sum += pow(fsi_sample(t, 0, k)[j] - fsi_sample(&c->reference, 0, k)[j], 2);
        out[k] = sqrt(sum / (double)(t->is_points ? t->n_dof / 2 : t->n_dof));
    }
}

static void perimeter_error(const quantity *q, const fsi_comparison *c, const fsi_trajectory *t,
                            double *out)
{
    (void)q;
    for (long k = 0; k < t->n_times; k++)
        out[k] = 100 * (fsi_perimeter(&c->outline, fsi_sample(t, 0, k)) /
                            fsi_perimeter(&c->outline, fsi_sample(&c->reference, 0, k)) -
                        1);
}

static void angle(const quantity *q, const fsi_comparison *c, const fsi_trajectory *t, double *out)
{
    (void)q, (void)c;
    fsi_turn_series(t, 0, out);
}

static fsi_status add_curve(fsi_ctx *ctx, const quantity *q, const fsi_comparison *c,
                            const fsi_trajectory *t, fsi_curve curve, fsi_plot *plot)
{
    double *values;
    FSI_NEW(ctx, values, t->n_times);
    q->measure(q, c, t, values);
    curve.x = fsi_column_of(t->time, t->n_times, 1);
    curve.y = fsi_column_of(values, t->n_times, 1);
    fsi_plot_add(plot, curve);
    return FSI_OK;
}

/* A forecast that is far worse than holding still would flatten all the others. */
static bool is_far_off(const fsi_comparison *c)
{
    return !(c->errors.rms < 2 * c->hold_last_errors.rms);
}

static fsi_status draw_quantity(const fsi_page *page, const fsi_report *report, const quantity *q,
                                bool ablations)
{
    const fsi_comparison *first = &report->contenders->comparison;
    fsi_block *mark = fsi_mark(page->ctx);
    fsi_plot plot = {.title = q->title,
                     .x_label = "time",
                     .y_label = q->label,
                     .log_y = q->measure == distance,
                     .shaded = first->last_trained > 0,
                     .shaded_until = first->reference.time[first->last_trained]};
    FSI_TRY(add_curve(page->ctx, q, first, q->is_error ? &first->trivial : &first->reference,
                      (fsi_curve){.label = q->is_error ? "best trivial forecast" : "data",
                                  .style = q->is_error ? FSI_STYLE_HOLD_LAST : 0},
                      &plot));
    for (int k = 0; k < report->n_contenders; k++) {
        const fsi_contender *c = &report->contenders[k];
        if (c->is_ablation == ablations)
            FSI_TRY(add_curve(
                page->ctx, q, &c->comparison, &c->comparison.forecast,
                (fsi_curve){.label = c->label,
                            .style = 1 + k % 5,
                            .follows = is_far_off(&c->comparison) || (k > 0 && !q->is_error)},
                &plot));
    }
    fsi_plot_draw(page, &plot);
    fsi_release(page->ctx, mark);
    return FSI_OK;
}

/* A few components are shown as they are, and many as two random projections, as in the paper. */
static fsi_status draw_values(const fsi_page *page, const fsi_report *report)
{
    const fsi_trajectory *data = &report->contenders->comparison.reference;
    const long l = data->n_dof;
    const bool few = l <= 6;
    fsi_random random = fsi_random_seeded(data->made.seed, FSI_STREAM_PLOTS);
    double *direction;
    FSI_NEW(page->ctx, direction, l);
    for (long k = 0; k < (few ? l : 2); k++) {
        for (long j = 0; j < l; j++)
            direction[j] = few ? j == k : fsi_normal(&random);
        fsi_scale(l, 1 / sqrt(fsi_dot(l, direction, direction)), direction);
        const char *label = few ? data->names[k]
                            : k ? "random projection b"
                                : "random projection a";
        FSI_TRY(draw_quantity(
            page, report, &(quantity){"Forecast against data", label, projection, direction, false},
            false));
        if (k == 0 && report->contenders[report->n_contenders - 1].is_ablation)
            FSI_TRY(draw_quantity(page, report,
                                  &(quantity){"The ablated cells, from the first seed", label,
                                              projection, direction, false},
                                  true));
    }
    return FSI_OK;
}

static fsi_status draw_shape_measures(const fsi_page *page, const fsi_report *report)
{
    const long l = report->contenders->comparison.reference.n_dof;
    double *direction;
    FSI_NEW(page->ctx, direction, l);
    for (long j = 0; j < l; j += 2)
        direction[j] = 2 / (double)l;
    const quantity quantities[] = {
        {"Perimeter error", "forecast / data − 1 (%)", perimeter_error, NULL, true},
        {"Angle", "clockwise turn (degrees)", angle, NULL, false},
        {"Centre", "x of the centroid", projection, direction, false}};
    const fsi_errors *motion = &report->contenders->comparison.hold_last_errors;
    const bool shown[] = {true, motion->angle > 1,
                          motion->centre >
                              0.05 * motion->position}; /* if the body does so at all */
    for (long k = 0; k < FSI_COUNT(quantities); k++)
        if (shown[k])
            FSI_TRY(draw_quantity(page, report, &quantities[k], false));
    return FSI_OK;
}

static fsi_curve shape_curve(const fsi_comparison *c, const fsi_trajectory *t, long k,
                             const char *label, int style)
{
    const double *x = fsi_sample(t, 0, k);
    return (fsi_curve){.label = label,
                       .x = fsi_column_of(x, t->n_dof / 2, 2),
                       .y = fsi_column_of(x + 1, t->n_dof / 2, 2),
                       .style = style,
                       .outline = &c->outline,
                       .follows = style > 0};
}

/* The data, our model and the paper's recipe. */
static fsi_plot shapes_at(const fsi_report *report, long k)
{
    const fsi_comparison *first = &report->contenders->comparison;
    fsi_plot plot = {.x_label = "x", .y_label = "y", .equal_axes = true, .small = true};
    fsi_plot_add(&plot, shape_curve(first, &first->reference, k, "data", 0));
    for (int i = 0; i < report->n_contenders; i++) {
        const fsi_contender *c = &report->contenders[i];
        if (i == 0 || (i == 1 && c->by_adam))
            fsi_plot_add(&plot, shape_curve(first, &c->comparison.forecast, k, c->label, 1 + i));
    }
    return plot;
}

static fsi_status draw_shapes(fsi_page *page, const fsi_report *report)
{
    const fsi_comparison *c = &report->contenders->comparison;
    const long last = c->reference.n_times - 1, trained = c->last_trained;
    const long samples[] = {trained / 3, trained ? trained : last / 8,
                            trained + (last - trained) / 3, last};
    fsi_film film = {.plot = shapes_at(report, 0),
                     .times = fsi_column_of(c->reference.time, last + 1, 1)};
    film.plot.title = "Full and reduced shapes";
    for (long k = 0; k < film.plot.count; k++)
        film.frame_step[k] = c->reference.n_dof;
    fputs("<h2>Shapes</h2>\n", page->out);
    FSI_TRY(fsi_film_draw(page, &film));
    fputs("<div class=\"grid small\">\n", page->out);
    for (long k = 0; k < FSI_COUNT(samples); k++) {
        fsi_plot plot = shapes_at(report, samples[k]);
        FSI_GOT(plot.title =
                    fsi_format(page->ctx, "Sample %ld, %s", samples[k],
                               samples[k] <= trained && trained > 0 ? "training" : "test"));
        fsi_plot_draw(page, &plot);
    }
    fputs("</div>\n", page->out);
    return FSI_OK;
}

static fsi_status draw_losses(const fsi_page *page, const fsi_report *report, bool adam,
                              bool against_time)
{
    fsi_plot plot = {.title = !adam          ? "Refinement; the horizon grows in stages"
                              : against_time ? "Adam's loss against time"
                                             : "Adam's loss against iteration",
                     .x_label = against_time ? "seconds" : "iteration",
                     .y_label = "mean squared error",
                     .log_y = true,
                     .log_x = against_time};
    for (int k = 0; k < report->n_contenders; k++) {
        const fsi_contender *c = &report->contenders[k];
        const long n = c->losses.rows ? c->losses.cols : 0;
        double *x;
        if (c->by_adam != adam || c->is_ablation || n < 2)
            continue;
        FSI_NEW(page->ctx, x, n);
        for (long i = 0; i < n; i++)
            x[i] = (double)(i + 1) * (against_time ? c->seconds / (double)n : 1);
        fsi_plot_add(&plot, (fsi_curve){.label = c->label,
                                        .x = fsi_column_of(x, n, 1),
                                        .y = fsi_column_of(c->losses.a, n, 1),
                                        .style = 1 + k % 5});
    }
    if (plot.count > against_time)
        fsi_plot_draw(page, &plot);
    return FSI_OK;
}

/* Eigenvalues far beyond what the samples resolve would hide the others. */
static fsi_status draw_eigenvalues(const fsi_page *page, const fsi_contender *c, int style)
{
    const fsi_trajectory *data = &c->comparison.reference;
    const double resolved =
        2 * FSI_PI * (double)(data->n_times - 1) / (data->time[data->n_times - 1] - data->time[0]);
    fsi_mat values;
    FSI_NEW_MAT(page->ctx, values, c->n_eigenvalues, 2);
    values.rows = 0;
    for (long k = 0; k < c->n_eigenvalues; k++)
        if (hypot(c->re[k], c->im[k]) < resolved)
            fsi_copy(2, (double[]){c->re[k], c->im[k]}, fsi_row(values, values.rows++));
    fsi_plot plot = {.x_label = "real part (1/time)", .y_label = "imaginary part (1/time)"};
    FSI_GOT(plot.title =
                values.rows == c->n_eigenvalues
                    ? "Eigenvalues of the continuous model"
                    : fsi_format(page->ctx,
                                 "Eigenvalues of the continuous model, without %ld fast ones",
                                 c->n_eigenvalues - values.rows));
    fsi_plot_add(&plot, (fsi_curve){.label = c->label,
                                    .x = fsi_cols(values, 0, 1),
                                    .y = fsi_cols(values, 1, 1),
                                    .style = style,
                                    .dots = true,
                                    .no_line = true});
    fsi_plot_draw(page, &plot);
    return FSI_OK;
}

fsi_status fsi_report_forecasts(fsi_page *page, const fsi_report *report)
{
    const bool points = report->contenders->comparison.reference.is_points;
    if (points)
        FSI_TRY(draw_shapes(page, report));
    fputs("<h2>Forecast</h2><div class=\"grid\">\n", page->out);
    FSI_TRY(points ? draw_shape_measures(page, report) : draw_values(page, report));
    FSI_TRY(draw_quantity(
        page, report,
        &(quantity){points ? "Position error" : "Error", "root mean square", distance, NULL, true},
        false));
    fputs("</div>\n", page->out);
    if (report->contenders->seconds == 0)
        return FSI_OK;
    fputs("<h2>Training</h2><div class=\"grid\">\n", page->out);
    for (int k = 0; k < 3; k++)
        FSI_TRY(draw_losses(page, report, k > 0, k > 1));
    for (int k = 0; k < fsi_min(2, report->n_contenders); k++)
        if (report->contenders[k].n_eigenvalues > 0 && (k == 0 || report->contenders[k].by_adam))
            FSI_TRY(draw_eigenvalues(page, &report->contenders[k], 1 + k));
    fputs("</div>\n", page->out);
    return FSI_OK;
}
