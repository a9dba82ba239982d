#include "postproc/report/phase_portrait.h"

#include "postproc/report/curves.h"
#include "postproc/report/figure.h"

#include <math.h>

enum { MOST_SAMPLES = 1500 };

/* A component against its rate of change, over the end of the test range. */
static fsi_status add_orbit(fsi_ctx *ctx, const fsi_comparison *c, const fsi_trajectory *t,
                            fsi_curve curve, fsi_plot *plot)
{
    const long first = fsi_max(c->last_trained + 1, t->n_times - MOST_SAMPLES),
               count = t->n_times - first - 1;
    const fsi_mat x = fsi_cols(fsi_series(t, 0), c->cycle.component, 1);
    curve.x = fsi_rows(x, first, count);
    FSI_NEW_MAT(ctx, curve.y, count, 1);
    for (long k = first; k < first + count; k++)
        curve.y.a[k - first] =
            (FSI_AT(x, k + 1, 0) - FSI_AT(x, k - 1, 0)) / (t->time[k + 1] - t->time[k - 1]);
    fsi_plot_add(plot, curve);
    return FSI_OK;
}

static void put_figures(const fsi_page *page, const fsi_comparison *c, const char *name)
{
    fputs("<h2>Cycle</h2><p>In the data, ", page->out);
    fsi_escape(page->out, name);
    fprintf(page->out, " has the period %.5g and the amplitude %.4g. ", c->cycle.period,
            c->cycle.amplitude);
    if (isnan(c->errors.cycle.period))
        fputs("The forecast has no cycle.</p>\n", page->out);
    else
        fprintf(page->out,
                "The forecast has %.5g and %.4g. A small error in the period grows into a large "
                "pointwise one, while the orbit stays right.</p>\n",
                c->errors.cycle.period, c->errors.cycle.amplitude);
}

fsi_status fsi_report_cycle(const fsi_page *page, const fsi_report *report)
{
    const fsi_shown_model *ours = report->models;
    const fsi_comparison *c = &ours->comparison;
    if (isnan(c->cycle.period))
        return FSI_OK;
    const char *name = c->reference.names[c->cycle.component];
    fsi_plot plot = {.title = "Phase portrait", .x_label = name, .y_label = "its rate of change"};
    put_figures(page, c, name);
    FSI_TRY(add_orbit(page->ctx, c, &c->reference, (fsi_curve){.label = "data"}, &plot));
    FSI_TRY(add_orbit(page->ctx, c, &c->forecast,
                      (fsi_curve){.label = ours->label, .style = ours->style}, &plot));
    fputs("<div class=\"grid\">\n", page->out);
    fsi_plot_draw(page, &plot);
    FSI_TRY(fsi_draw_component(page, report, c->cycle.component));
    fputs("</div>\n", page->out);
    return FSI_OK;
}
