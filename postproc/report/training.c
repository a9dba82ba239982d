#include "postproc/report/training.h"
#include "postproc/report/figure.h"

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
    for (int k = 0; k < report->n_models; k++) {
        const fsi_shown_model *c = &report->models[k];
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
                                        .style = c->style});
    }
    if (plot.count > against_time)
        fsi_plot_draw(page, &plot);
    return FSI_OK;
}

/* Eigenvalues far beyond what the samples resolve would hide the others. */
static fsi_status draw_eigenvalues(const fsi_page *page, const fsi_shown_model *c)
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
                                    .style = c->style,
                                    .dots = true,
                                    .no_line = true});
    fsi_plot_draw(page, &plot);
    return FSI_OK;
}

fsi_status fsi_draw_refinement(const fsi_page *page, const fsi_report *report)
{
    return draw_losses(page, report, false, false);
}

fsi_status fsi_draw_adams_losses(const fsi_page *page, const fsi_report *report)
{
    FSI_TRY(draw_losses(page, report, true, false));
    return draw_losses(page, report, true, true);
}

fsi_status fsi_draw_spectra(const fsi_page *page, const fsi_report *report)
{
    for (int k = 0; k < fsi_min(2, report->n_models); k++)
        if (report->models[k].n_eigenvalues > 0 && (k == 0 || report->models[k].by_adam))
            FSI_TRY(draw_eigenvalues(page, &report->models[k]));
    return FSI_OK;
}
