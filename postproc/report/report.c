#include "postproc/report/report.h"

#include "postproc/report/bodies.h"
#include "postproc/report/claim.h"
#include "postproc/report/figure.h"
#include "postproc/report/flow.h"
#include "postproc/report/forecasts.h"

#include <math.h>

/* Columns of the table of errors: where each is in the metrics, and its heading. */
static const char *const columns[][2] = {{"errors", "This model"},
                                         {"paper.errors", "The paper's recipe"},
                                         {"constant.errors", "Its model, our training"},
                                         {"dmd.errors", "Hankel DMD"},
                                         {"ode.errors", "Neural ODE"},
                                         {"trivial", "Best trivial"},
                                         {"hold_last", "Hold last"}};

/* Errors below this share of the data's own motion are round-off, and their order means nothing. */
static const double round_off = 1e-9;

static double error_in(const json_t *metrics, long column, const char *name)
{
    return fsi_json_figure(fsi_json_at(metrics, columns[column][0]), name);
}

/* The column with the least error; −1 if the runner-up is as good, or at round-off too. */
static long find_best_column(const json_t *metrics, const char *name)
{
    const bool is_length = strstr("rms position centre max", name) != NULL;
    const double scale = is_length ? fsi_json_figure(metrics, "hold_last.rms") : 1;
    double best = INFINITY, second = INFINITY;
    long winner = -1;
    for (long c = 0; c < FSI_COUNT(columns); c++) {
        const double error = error_in(metrics, c, name);
        second = error < best ? best : fmin(second, error);
        winner = error < best ? c : winner;
        best = fmin(best, error);
    }
    return second > best && second > round_off * scale ? winner : -1;
}

static void put_error_row(const fsi_page *page, const json_t *metrics, const char *name)
{
    const bool is_of_cycle = strcmp(name, "period") == 0 || strcmp(name, "amplitude") == 0;
    const long winner = find_best_column(metrics, name);
    fputs("<tr><th>", page->out);
    fsi_page_label(page, name);
    fputs("</th>", page->out);
    for (long c = 0; c < FSI_COUNT(columns); c++) {
        const json_t *errors = fsi_json_at(metrics, columns[c][0]);
        if (!errors)
            continue;
        fputs(c == winner ? "<td class=\"best\">" : "<td>", page->out);
        fsi_page_figure(page, is_of_cycle ? "relative" : name, fsi_json_figure(errors, name));
        fputs("</td>", page->out);
    }
    fputs("</tr>\n", page->out);
}

static void put_errors(const fsi_page *page, const json_t *metrics)
{
    const char *name;
    json_t *value;
    if (!fsi_json_at(metrics, "errors"))
        return;
    if (strcmp(fsi_json_string(metrics, "range"), "training") == 0)
        fputs("<h2>Errors of the fit</h2><p>There is no test range: the model has seen every "
              "sample. ",
              page->out);
    else
        fprintf(page->out,
                "<h2>Errors</h2><p>Over the samples after sample %.0f; perimeter and area from the "
                "start. ",
                fsi_json_figure(metrics, "train_steps"));
    fprintf(page->out,
            "The normalised error is relative to how much the data vary in time. The best trivial "
            "forecast, chosen on the end of the training window, is the %s. The least in each row "
            "is bold, unless it is tied or several are at round-off.</p>"
            "<div class=\"scroll\"><table class=\"errors\"><thead><tr><th>Error</th>",
            fsi_json_string(metrics, "trivial.forecast"));
    for (long c = 0; c < FSI_COUNT(columns); c++)
        if (fsi_json_at(metrics, columns[c][0]))
            fsi_page_element(page, "th",
                             c == 0 && !fsi_json_at(metrics, "model") ? "Forecast" : columns[c][1]);
    fputs("</tr></thead>\n", page->out);
    json_object_foreach(fsi_json_at(metrics, "errors"), name, value)
        put_error_row(page, metrics, name);
    fputs("</table></div>\n", page->out);
    if (fsi_json_figure(metrics, "dmd.errors.rms") < fsi_json_figure(metrics, "errors.rms"))
        fputs("<p>Hankel DMD forecasts these data better than this model does. It has no guarantee "
              "of stability.</p>\n",
              page->out);
}

static void put_notes(const fsi_page *page, const json_t *metrics)
{
    static const char *const lists[] = {"failures", "notices"};
    for (long k = 0; k < FSI_COUNT(lists); k++) {
        const json_t *list = fsi_json_at(metrics, lists[k]);
        for (size_t i = 0; i < json_array_size(list); i++)
            fsi_page_element(page, k ? "p class=\"note\"" : "p class=\"note miss\"",
                             json_string_value(json_array_get(list, i)));
    }
    fsi_put_claim(page, metrics);
}

static void put_facts(const fsi_page *page, const json_t *metrics)
{
    static const char *const sections[][2] = {
        {"model", "This model"},
        {"paper.model", "The paper's recipe"},
        {"constant.model", "The paper's model, our training"},
        {"dmd.model", "Hankel DMD"},
        {"ode.model", "Neural ODE"},
        {"training_errors", "Errors of the fit, not of a forecast"},
        {"ablations", "Seeds that end unstable"},
        {"simulation", "Simulation"},
        {"timing", "Time, in seconds unless stated"}};
    if (!fsi_json_at(metrics, "simulation"))
        return;
    fputs("<h2>Figures</h2>", page->out);
    if (fsi_json_at(metrics, "timing.speedup")) {
        fprintf(page->out, "<p>A forecast runs %.3g times as fast as the simulation",
                fsi_json_figure(metrics, "timing.speedup"));
        if (fsi_json_at(metrics, "timing.break_even_runs"))
            fprintf(page->out, ", so the training has paid for itself after %.0f runs",
                    fsi_json_figure(metrics, "timing.break_even_runs"));
        fputs(".</p>", page->out);
    }
    fputs("<div class=\"grid\">\n", page->out);
    for (long k = 0; k < FSI_COUNT(sections); k++) {
        if (!fsi_json_at(metrics, sections[k][0]))
            continue;
        fputs("<div>", page->out);
        fsi_page_element(page, "h3", sections[k][1]);
        fsi_page_facts(page, fsi_json_at(metrics, sections[k][0]));
        fputs("</div>\n", page->out);
    }
    fputs("</div>\n", page->out);
}

static void put_trajectory(const fsi_page *page, const fsi_trajectory *t)
{
    fsi_plot plot = {
        .title = "The first components of the first series", .x_label = "time", .y_label = "value"};
    for (long j = 0; j < fsi_min(t->n_dof, 4); j++)
        fsi_plot_add(&plot, (fsi_curve){.label = t->names[j],
                                        .x = fsi_column_of(t->time, t->n_times, 1),
                                        .y = fsi_cols(fsi_series(t, 0), j, 1),
                                        .style = (int)j});
    fputs("<div class=\"grid\">", page->out);
    fsi_plot_draw(page, &plot);
    fputs("</div>", page->out);
}

fsi_status fsi_report_write(fsi_ctx *ctx, const char *path, const fsi_report *report)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_page page;
    FSI_TRY(fsi_page_open(ctx, path, fsi_json_string(report->metrics, "title"), &page));
    put_notes(&page, report->metrics);
    if (report->n_models > 0) {
        put_errors(&page, report->metrics);
        FSI_TRY(fsi_report_forecasts(&page, report));
    }
    if (report->flows)
        FSI_TRY(fsi_report_flow_pair(&page, report));
    if (report->history)
        FSI_TRY(fsi_report_flow(&page, report->history));
    if (report->history)
        FSI_TRY(fsi_report_bodies(&page, report->history, report->metrics));
    else if (report->trajectory && report->n_models == 0)
        put_trajectory(&page, report->trajectory);
    put_facts(&page, report->metrics);
    FSI_TRY(fsi_page_close(&page, json_string_value(fsi_json_at(report->metrics, "options"))));
    fsi_release(ctx, mark);
    return FSI_OK;
}
