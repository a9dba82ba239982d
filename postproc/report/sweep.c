#include "postproc/report/sweep.h"

#include "postproc/report/figure.h"
#include "postproc/report/labels.h"
#include "shared/io/csv.h"
#include "shared/text/text.h"

#include <math.h>

enum { MOST_PLOTTED_BODIES = 3 };

static const char *const state_names[FSI_POINT_STATES] = {"done", "missed", "failed"};

static void list_bodies(json_t *bodies, json_t *figures)
{
    const char *body, *name;
    json_t *own, *value;
    json_object_foreach(bodies, body, own) json_object_foreach(own, name, value)
    {
        const bool is_plotted = json_object_size(bodies) <= MOST_PLOTTED_BODIES &&
                                (strncmp(name, "amplitude", strlen("amplitude")) == 0 ||
                                 strstr("mean_fx frequency strouhal drag_coefficient", name));
        char path[128];
        snprintf(path, sizeof path, "bodies.%s.%s", body, name);
        if (json_is_number(value))
            json_object_set_new(figures, path, json_boolean(is_plotted));
    }
}

/* Set a key of `figures` for the dotted path of each number that any point has. Its value says
 * whether that figure is plotted. */
static fsi_status list_figures(fsi_ctx *ctx, const fsi_sweep *sweep, json_t **figures)
{
    static const char *const groups[] = {"errors",  "simulation", "model",     "hold_last",
                                         "trivial", "dmd.errors", "ode.errors"};
    enum { PLOTTED_GROUPS = 3 }; /* the first; the others are only in the table */
    const char *name;
    json_t *value;
    FSI_TRY(fsi_json_new(ctx, figures));
    json_object_clear(*figures);
    for (long g = 0; g < FSI_COUNT(groups); g++)
        for (long k = 0; k < sweep->n_points; k++)
            json_object_foreach(fsi_json_at(sweep->results[k].metrics, groups[g]), name, value)
            {
                char path[128];
                snprintf(path, sizeof path, "%s.%s", groups[g], name);
                if (json_is_number(value) || json_is_null(value))
                    json_object_set_new(*figures, path, json_boolean(g < PLOTTED_GROUPS));
            }
    for (long k = 0; k < sweep->n_points; k++)
        list_bodies(fsi_json_at(sweep->results[k].metrics, "bodies"), *figures);
    return FSI_OK;
}

/* What a failed run got to is no figure of its point. */
static double figure_of(const fsi_sweep *sweep, long point, const char *path)
{
    return sweep->results[point].state == FSI_POINT_FAILED
               ? NAN
               : fsi_json_figure(sweep->results[point].metrics, path);
}

static void put_field(FILE *out, const char *text)
{
    double number;
    fputc(',', out);
    if (fsi_parse_number(text, '.', &number) && isfinite(number))
        fputs(text, out);
    else
        fsi_csv_text(out, text);
}

static fsi_status write_table(fsi_ctx *ctx, const char *path, const fsi_sweep *sweep,
                              json_t *figures)
{
    const char *name;
    json_t *plotted;
    fsi_output *output;
    FSI_TRY(fsi_output_open(ctx, path, &output));
    FILE *out = output->stream;
    fputs("folder", out);
    for (long a = 0; a < sweep->n_axes; a++)
        put_field(out, sweep->axes[a].key);
    fputs(",status", out);
    json_object_foreach(figures, name, plotted) put_field(out, name);
    fputs(",message\n", out);
    for (long k = 0; k < sweep->n_points; k++) {
        const fsi_sweep_result *result = &sweep->results[k];
        fsi_csv_text(out, result->folder);
        for (long a = 0; a < sweep->n_axes; a++)
            put_field(out, fsi_sweep_value(sweep, k, a));
        put_field(out, state_names[result->state]);
        json_object_foreach(figures, name, plotted) fprintf(
            out, isnan(figure_of(sweep, k, name)) ? "," : ",%.17g", figure_of(sweep, k, name));
        put_field(out, result->message ? result->message : "");
        fputc('\n', out);
    }
    return fsi_output_commit(ctx, output);
}

static void put_points(const fsi_page *page, const fsi_sweep *sweep)
{
    fputs("<h2>Points</h2><div class=\"scroll\"><table><thead><tr>", page->out);
    for (long a = 0; a < sweep->n_axes; a++)
        fsi_page_element(page, "th", sweep->axes[a].key);
    fputs("<th>Status</th><th>Note</th></tr></thead>\n", page->out);
    for (long k = 0; k < sweep->n_points; k++) {
        const fsi_sweep_result *result = &sweep->results[k];
        fputs("<tr>", page->out);
        for (long a = 0; a < sweep->n_axes; a++)
            fsi_page_element(page, "td", fsi_sweep_value(sweep, k, a));
        fprintf(page->out, "<td class=\"%s\">", result->state == FSI_POINT_DONE ? "" : "miss");
        if (result->metrics) /* a folder's name has only plain characters */
            fprintf(page->out, "<a href=\"./%s/report.html\">%s</a></td>", result->folder,
                    state_names[result->state]);
        else
            fprintf(page->out, "%s</td>", state_names[result->state]);
        fsi_page_element(page, "td class=\"text\"", result->message ? result->message : "");
        fputs("</tr>\n", page->out);
    }
    fputs("</table></div>\n", page->out);
}

static bool spans_decades(long count, const double *values)
{
    double least = NAN, most = NAN;
    for (long k = 0; k < count; k++) {
        least = fmin(least, values[k]);
        most = fmax(most, values[k]);
    }
    return least > 0 && most >= 100 * least;
}

/* Where each value lies along x: at its number, or at its place in the list if any is a word.
 * `order` sorts them. */
static bool place_values(const fsi_axis *axis, double *x, long *order)
{
    bool numbers = true;
    for (long i = 0; i < axis->count; i++)
        numbers = numbers && fsi_parse_number(axis->values[i], '.', &x[i]) && isfinite(x[i]);
    for (long i = 0; i < axis->count; i++) {
        long at = i;
        x[i] = numbers ? x[i] : (double)i;
        for (; at > 0 && x[order[at - 1]] > x[i]; at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
    return numbers;
}

static const char *name_others(fsi_ctx *ctx, const fsi_sweep *sweep, long point, long axis)
{
    const char *label = "";
    for (long a = 0; label && a < sweep->n_axes; a++) {
        const char *words = fsi_label_of(ctx, sweep->axes[a].key);
        if (a != axis)
            label = words ? fsi_format(ctx, "%s%s%s = %s", label, *label ? ", " : "", words,
                                       fsi_sweep_value(sweep, point, a))
                          : NULL;
    }
    return label;
}

/* A line for each combination of the other keys, or dots alone where there are more than styles. */
static fsi_status draw_figure(const fsi_page *page, const fsi_sweep *sweep, long a,
                              const char *path)
{
    const fsi_axis *axis = &sweep->axes[a];
    const long n = axis->count, stride = fsi_sweep_stride(sweep, a), lines = sweep->n_points / n;
    fsi_plot plot = {.title = fsi_label_of(page->ctx, path),
                     .x_label = fsi_label_of(page->ctx, axis->key),
                     .y_label = fsi_label_of(page->ctx, strrchr(path, '.'))};
    FSI_GOT(plot.title && plot.x_label && plot.y_label);
    double *places, *x, *y;
    long *order;
    FSI_NEW(page->ctx, places, n);
    FSI_NEW(page->ctx, order, n);
    FSI_NEW(page->ctx, x, sweep->n_points);
    FSI_NEW(page->ctx, y, sweep->n_points);
    plot.x_names = place_values(axis, places, order) ? NULL : axis->values;
    plot.n_names = n;
    for (long line = 0; line < lines; line++) {
        const long first = line / stride * stride * n + line % stride;
        for (long i = 0; i < n; i++) {
            x[line * n + i] = places[order[i]];
            y[line * n + i] = figure_of(sweep, first + order[i] * stride, path);
        }
        fsi_curve curve = {.x = fsi_column_of(x + line * n, n, 1),
                           .y = fsi_column_of(y + line * n, n, 1),
                           .style = (int)(line + 1) % FSI_STYLES,
                           .dots = true};
        if (lines > 1 && lines <= FSI_STYLES)
            FSI_GOT(curve.label = name_others(page->ctx, sweep, first, a));
        if (lines <= FSI_STYLES)
            fsi_plot_add(&plot, curve);
    }
    if (lines > FSI_STYLES)
        fsi_plot_add(&plot, (fsi_curve){.x = fsi_column_of(x, sweep->n_points, 1),
                                        .y = fsi_column_of(y, sweep->n_points, 1),
                                        .style = 1,
                                        .dots = true,
                                        .no_line = true});
    plot.log_x = spans_decades(n, places);
    plot.log_y = spans_decades(sweep->n_points, y);
    fsi_plot_draw(page, &plot);
    return FSI_OK;
}

/* The order of the plots: what a sweep is run for comes before the solver's bookkeeping. */
enum { OF_BODIES, OF_THE_REST, OF_STEPS, RANKS };

static int rank_of(const char *path)
{
    if (strncmp(path, "bodies.", strlen("bodies.")) == 0)
        return OF_BODIES;
    return strstr(path, "step") || strstr(path, "repeats") || strstr(path, "solves") ? OF_STEPS
                                                                                     : OF_THE_REST;
}

static fsi_status draw_axis(const fsi_page *page, const fsi_sweep *sweep, long axis,
                            json_t *figures)
{
    const char *name;
    json_t *plotted;
    fputs("<h2>Against ", page->out);
    const char *words = fsi_label_of(page->ctx, sweep->axes[axis].key);
    FSI_GOT(words);
    fsi_escape(page->out, words);
    fputs("</h2><div class=\"grid\">\n", page->out);
    for (int rank = 0; rank < RANKS; rank++)
        json_object_foreach(figures, name, plotted)
        {
            fsi_block *mark = fsi_mark(page->ctx);
            if (json_is_true(plotted) && rank_of(name) == rank)
                FSI_TRY(draw_figure(page, sweep, axis, name));
            fsi_release(page->ctx, mark);
        }
    fputs("</div>\n", page->out);
    return FSI_OK;
}

fsi_status fsi_sweep_write(fsi_ctx *ctx, const char *folder, const char *title,
                           const fsi_sweep *sweep)
{
    const char *table = fsi_resolve(ctx, folder, "sweep.csv"),
               *report = fsi_resolve(ctx, folder, "report.html");
    json_t *figures;
    fsi_page page;
    FSI_GOT(table && report && (title = fsi_format(ctx, "A sweep of %s", title)));
    FSI_TRY(list_figures(ctx, sweep, &figures));
    FSI_TRY(write_table(ctx, table, sweep, figures));
    FSI_TRY(fsi_page_open(ctx, report, title, &page));
    fputs("<p>Every figure is in <a href=\"sweep.csv\">sweep.csv</a>. Each status leads to the "
          "report of its point; "
          "missed means that a figure lies outside the case's [expect].</p>\n",
          page.out);
    put_points(&page, sweep);
    for (long a = 0; a < sweep->n_axes; a++)
        FSI_TRY(draw_axis(&page, sweep, a, figures));
    return fsi_page_close(&page, NULL);
}
