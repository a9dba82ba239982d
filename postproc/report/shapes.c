#include "postproc/report/shapes.h"

#include "postproc/report/figure.h"
#include "postproc/report/film.h"

/* A dot on the first point shows how the body has turned. */
static void add_shape(fsi_plot *plot, const fsi_comparison *c, const fsi_trajectory *t, long k,
                      fsi_curve curve)
{
    const double *x = fsi_sample(t, 0, k);
    curve.x = fsi_column_of(x, t->n_dof / 2, 2);
    curve.y = fsi_column_of(x + 1, t->n_dof / 2, 2);
    curve.outline = &c->outline;
    fsi_plot_add(plot, curve);
    fsi_plot_add(plot, (fsi_curve){.x = fsi_rows(curve.x, 0, 1),
                                   .y = fsi_rows(curve.y, 0, 1),
                                   .style = curve.style,
                                   .no_line = true,
                                   .is_clipped = curve.is_clipped});
}

/* The data, our model and the paper's recipe. */
static fsi_plot shapes_at(const fsi_report *report, long k)
{
    const fsi_comparison *first = &report->models->comparison;
    fsi_plot plot = {.x_label = "x", .y_label = "y", .equal_axes = true, .small = true};
    add_shape(&plot, first, &first->reference, k, (fsi_curve){.label = "data"});
    for (int i = 0; i < report->n_models; i++) {
        const fsi_shown_model *c = &report->models[i];
        if (i == 0 || (i == 1 && c->by_adam))
            add_shape(&plot, first, &c->comparison.forecast, k,
                      (fsi_curve){.label = c->label, .style = c->style, .is_clipped = true});
    }
    return plot;
}

fsi_status fsi_draw_shape_film(fsi_page *page, const fsi_report *report)
{
    const fsi_trajectory *data = &report->models->comparison.reference;
    fsi_film film = {.plot = shapes_at(report, 0),
                     .times = fsi_column_of(data->time, data->n_times, 1)};
    film.plot.title = "Full and reduced shapes";
    for (long k = 0; k < film.plot.count; k++)
        film.frame_step[k] = data->n_dof;
    return fsi_film_draw(page, &film);
}

fsi_status fsi_draw_snapshots(const fsi_page *page, const fsi_report *report)
{
    const fsi_comparison *c = &report->models->comparison;
    const long last = c->reference.n_times - 1, trained = c->last_trained;
    const long samples[] = {trained / 3, trained ? trained : last / 8,
                            trained + (last - trained) / 3, last};
    fputs("<div class=\"grid small\">\n", page->out);
    for (long k = 0; k < FSI_COUNT(samples); k++) {
        const bool was_trained_on = c->has_no_test_range || (samples[k] <= trained && trained > 0);
        fsi_plot plot = shapes_at(report, samples[k]);
        FSI_GOT(plot.title = fsi_format(page->ctx, "Sample %ld, %s", samples[k],
                                        was_trained_on ? "training" : "test"));
        fsi_plot_draw(page, &plot);
    }
    fputs("</div>\n", page->out);
    return FSI_OK;
}
