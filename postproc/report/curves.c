#include "postproc/report/curves.h"

#include "postproc/report/figure.h"
#include "shared/numerics/random.h"

enum { MOST_COMPONENTS_SHOWN = 6 };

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
    fsi_rotation_angles(t, 0, out);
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

/* Only a single component has one: the edges of a sum are not the sums of the edges. */
static void add_band(const fsi_report *report, const double *direction, fsi_plot *plot)
{
    const fsi_trajectory *band = report->band;
    for (long j = 0; j < band->n_dof; j++)
        if (fabs(direction[j]) == 1)
            fsi_plot_add(plot, (fsi_curve){.label = report->band_label,
                                           .x = fsi_column_of(band->time, band->n_times, 1),
                                           .y = fsi_cols(fsi_series(&band[0], 0), j, 1),
                                           .upper = fsi_cols(fsi_series(&band[1], 0), j, 1),
                                           .style = report->models->style,
                                           .is_clipped = is_far_off(&report->models->comparison)});
}

static fsi_status draw_quantity(const fsi_page *page, const fsi_report *report, const quantity *q,
                                bool ablations)
{
    const fsi_comparison *first = &report->models->comparison;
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
    for (int k = 0; k < report->n_models; k++) {
        const fsi_shown_model *c = &report->models[k];
        if (c->is_ablation == ablations)
            FSI_TRY(add_curve(
                page->ctx, q, &c->comparison, &c->comparison.forecast,
                (fsi_curve){.label = c->label,
                            .style = c->style,
                            .is_faint = c->is_peer && !q->is_error,
                            .is_clipped = is_far_off(&c->comparison) || (k > 0 && !q->is_error)},
                &plot));
    }
    if (report->band && q->measure == projection && !ablations)
        add_band(report, q->direction, &plot);
    fsi_plot_draw(page, &plot);
    fsi_release(page->ctx, mark);
    return FSI_OK;
}

static fsi_status draw_projections(const fsi_page *page, const fsi_report *report, bool ablations)
{
    const fsi_trajectory *data = &report->models->comparison.reference;
    const long l = data->n_dof;
    const bool few = l <= MOST_COMPONENTS_SHOWN;
    const char *title = ablations ? "Ablation, from the first seed" : "Forecast against data";
    fsi_random random = fsi_random_seeded(data->made.seed, FSI_STREAM_PLOTS);
    double *direction;
    FSI_NEW(page->ctx, direction, l);
    for (long k = 0; k < (ablations ? 1 : few ? l : 2); k++) {
        for (long j = 0; j < l; j++)
            direction[j] = few ? j == k : fsi_normal(&random);
        fsi_scale(l, 1 / sqrt(fsi_dot(l, direction, direction)), direction);
        const char *label = few ? data->names[k]
                            : k ? "random projection b"
                                : "random projection a";
        FSI_TRY(draw_quantity(page, report, &(quantity){title, label, projection, direction, false},
                              ablations));
    }
    return FSI_OK;
}

fsi_status fsi_draw_values(const fsi_page *page, const fsi_report *report)
{
    return draw_projections(page, report, false);
}

fsi_status fsi_draw_component(const fsi_page *page, const fsi_report *report, long j)
{
    const fsi_trajectory *data = &report->models->comparison.reference;
    double *direction;
    FSI_NEW(page->ctx, direction, data->n_dof);
    direction[j] = 1;
    const quantity q = {"The component that moves most", data->names[j], projection, direction,
                        false};
    return draw_quantity(page, report, &q, false);
}

fsi_status fsi_draw_band(const fsi_page *page, const fsi_report *report)
{
    const fsi_trajectory *data = &report->models->comparison.reference;
    double widest = 0;
    long chosen = 0;
    if (!report->band || (!data->is_points && data->n_dof <= MOST_COMPONENTS_SHOWN))
        return FSI_OK;
    for (long j = 0; j < data->n_dof; j++)
        for (long k = 0; k < data->n_times; k++) {
            const double travel = fabs(fsi_sample(data, 0, k)[j] - data->x[j]);
            chosen = travel > widest ? j : chosen;
            widest = fmax(widest, travel);
        }
    return fsi_draw_component(page, report, chosen);
}

fsi_status fsi_draw_ablations(const fsi_page *page, const fsi_report *report)
{
    return report->models[report->n_models - 1].is_ablation ? draw_projections(page, report, true)
                                                            : FSI_OK;
}

fsi_status fsi_draw_error(const fsi_page *page, const fsi_report *report)
{
    const char *title = report->models->comparison.reference.is_points ? "Position error" : "Error";
    return draw_quantity(page, report, &(quantity){title, "root mean square", distance, NULL, true},
                         false);
}

fsi_status fsi_draw_perimeter(const fsi_page *page, const fsi_report *report)
{
    const quantity q = {"Perimeter error", "forecast / data − 1 (%)", perimeter_error, NULL, true};
    return draw_quantity(page, report, &q, false);
}

fsi_status fsi_draw_angle(const fsi_page *page, const fsi_report *report)
{
    const quantity q = {"Angle", "clockwise turn (degrees)", angle, NULL, false};
    return draw_quantity(page, report, &q, false);
}

fsi_status fsi_draw_centre(const fsi_page *page, const fsi_report *report)
{
    const long l = report->models->comparison.reference.n_dof;
    double *direction;
    FSI_NEW(page->ctx, direction, l);
    for (long j = 0; j < l; j += 2)
        direction[j] = 2 / (double)l;
    const quantity q = {"Centre", "x of the centroid", projection, direction, false};
    return draw_quantity(page, report, &q, false);
}
