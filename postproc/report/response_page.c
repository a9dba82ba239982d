#include "postproc/report/response_page.h"

#include "postproc/report/figure.h"
#include "postproc/report/labels.h"
#include "shared/io/csv.h"

#include <math.h>
#include <stdlib.h>

static const char *const names[FSI_CURVE_COLUMNS] = {"", "period", "amplitude", "mean", "distance"};

static void put_values(FILE *out, const double *row)
{
    for (long j = 1; j < FSI_CURVE_COLUMNS; j++) {
        fputc(',', out);
        if (row && isfinite(row[j]))
            fprintf(out, "%.9g", row[j]);
    }
}

static const double *simulation_at(fsi_mat simulated, double value)
{
    for (long k = 0; k < simulated.rows; k++)
        if (fabs(FSI_AT(simulated, k, 0) - value) <= 1e-12 * fabs(value))
            return fsi_row(simulated, k);
    return NULL;
}

fsi_status fsi_write_response_table(fsi_ctx *ctx, const char *path, const fsi_response_curve *curve)
{
    fsi_output *output;
    FSI_TRY(fsi_output_open(ctx, path, &output));
    FILE *out = output->stream;
    fsi_csv_text(out, curve->parameter);
    for (long j = 1; j < 2L * FSI_CURVE_COLUMNS; j++)
        if (j != FSI_CURVE_COLUMNS)
            fprintf(out, ",%s%s", j > FSI_CURVE_COLUMNS ? "simulated_" : "",
                    names[j % FSI_CURVE_COLUMNS]);
    for (long k = 0; k < curve->forecast.rows; k++) {
        const double *row = fsi_row(curve->forecast, k);
        fprintf(out, "\n%.12g", row[0]);
        put_values(out, row);
        put_values(out, simulation_at(curve->simulated, row[0]));
    }
    fputc('\n', out);
    return fsi_output_commit(ctx, output);
}

static bool has_any(fsi_mat rows, long j)
{
    for (long k = 0; k < rows.rows; k++)
        if (isfinite(FSI_AT(rows, k, j)))
            return true;
    return false;
}

static void draw(const fsi_page *page, const fsi_response_curve *curve, long j)
{
    static const char *const titles[FSI_CURVE_COLUMNS] = {"", "Period", "Amplitude", "Mean",
                                                          "Distance travelled"};
    fsi_plot plot = {.title = titles[j],
                     .x_label = fsi_label_of(page->ctx, curve->parameter),
                     .y_label = names[j]};
    plot.x_label = plot.x_label ? plot.x_label : curve->parameter;
    fsi_plot_add(&plot, (fsi_curve){.label = "model",
                                    .x = fsi_cols(curve->forecast, 0, 1),
                                    .y = fsi_cols(curve->forecast, j, 1),
                                    .style = 1});
    if (curve->simulated.rows > 0)
        fsi_plot_add(&plot, (fsi_curve){.label = "simulated",
                                        .x = fsi_cols(curve->simulated, 0, 1),
                                        .y = fsi_cols(curve->simulated, j, 1),
                                        .dots = true,
                                        .no_line = true});
    if (has_any(curve->forecast, j) || has_any(curve->simulated, j))
        fsi_plot_draw(page, &plot);
}

static int by_value(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

fsi_status fsi_write_response_page(fsi_ctx *ctx, const char *path, const fsi_response_curve *curve)
{
    const char *title = fsi_format(ctx, "Response to %s", curve->parameter);
    fsi_response_curve sorted = *curve;
    fsi_page page;
    FSI_GOT(title);
    FSI_CLONE_MAT(ctx, sorted.forecast, curve->forecast);
    qsort(sorted.forecast.a, (size_t)sorted.forecast.rows, sizeof(double[FSI_CURVE_COLUMNS]),
          by_value);
    FSI_TRY(fsi_page_open(ctx, path, title, &page));
    if (*curve->warnings)
        fsi_page_element(&page, "p class=\"note\"", curve->warnings);
    for (size_t k = 0; k < json_array_size(curve->notices); k++)
        fsi_page_element(&page, "p class=\"note\"",
                         json_string_value(json_array_get(curve->notices, k)));
    fputs("<p>Period, amplitude and mean are those of ", page.out);
    fsi_escape(page.out, curve->component);
    fputs(", over the end of each run. Without a cycle there is no period, and the amplitude is "
          "half the swing of the last quarter. Dots are the training runs at which any other "
          "parameters have the values asked for.</p><div class=\"grid\">\n",
          page.out);
    for (long j = 1; j < FSI_CURVE_COLUMNS; j++)
        draw(&page, &sorted, j);
    fputs("</div>\n", page.out);
    return fsi_page_close(&page, NULL);
}
