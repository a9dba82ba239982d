#include "postproc/report/index.h"

#include <math.h>
#include <string.h>

/* The figures that suit a case: the relative error of values, the angle of a body that turns, or
 * the perimeter of one that does not. */
static long list_figures(const json_t *metrics, const char **names)
{
    if (!fsi_json_at(metrics, "errors.position")) {
        names[0] = "relative";
        return 1;
    }
    const bool turns = fsi_json_figure(metrics, "hold_last.angle") > 45;
    names[0] = turns ? "angle" : "perimeter";
    names[1] = turns ? "centre" : "position";
    return 2;
}

static void put_result(const fsi_page *page, const json_t *metrics, const char *title,
                       const char *path, const char *model)
{
    const char *names[2];
    const json_t *errors = fsi_json_at(metrics, path);
    fprintf(page->out, "<td class=\"figures\" title=\"%s\">%s", title, errors ? "" : "–");
    for (long k = 0, count = errors ? list_figures(metrics, names) : 0; k < count; k++) {
        fprintf(page->out, "%s%s&nbsp;", k ? "<br>" : "", names[k]);
        fsi_page_figure(page, names[k], fsi_json_figure(errors, names[k]));
    }
    if (errors && model)
        fprintf(page->out, "<br><small>p = %.0f</small>",
                fsi_json_figure(fsi_json_at(metrics, model), "latent"));
    fputs("</td>", page->out);
}

static void put_name(const fsi_page *page, const json_t *metrics)
{
    fputs("<a href=\"", page->out);
    fsi_escape(page->out, fsi_json_string(metrics, "case"));
    fputs("/report.html\">", page->out);
    fsi_escape(page->out, fsi_json_string(metrics, "title"));
    fputs("</a>", page->out);
}

static bool is_missed(const json_t *metrics)
{
    return strncmp(fsi_json_string(metrics, "paper.verdict"), "not", 3) == 0;
}

static void put_row(const fsi_page *page, const json_t *metrics, bool with_claim)
{
    fputs("<tr><th>", page->out);
    put_name(page, metrics);
    fputs("<br>", page->out);
    fsi_page_element(page, "small", fsi_json_string(metrics, "case"));
    fputs("</th>", page->out);
    if (with_claim) {
        fputs("<td>", page->out);
        fsi_escape(page->out, *fsi_json_string(metrics, "paper.claim")
                                  ? fsi_json_string(metrics, "paper.claim")
                                  : "Not in the paper.");
        fputs("<br>", page->out);
        fsi_page_element(page, is_missed(metrics) ? "span class=\"miss\"" : "b",
                         fsi_json_string(metrics, "paper.verdict"));
        fputs("</td>", page->out);
        put_result(page, metrics, "Its recipe", "paper.errors", "paper.model");
    }
    put_result(page, metrics, "Ours", "errors", "model");
    put_result(page, metrics, "Hankel DMD", "dmd.errors", "dmd.model");
    put_result(page, metrics, "Hold last", "hold_last", NULL);
    if (!with_claim)
        fprintf(page->out,
                "<td title=\"Faster\">%.3g times</td><td title=\"Pays after\">%.0f runs</td>",
                fsi_json_figure(metrics, "timing.speedup"),
                fsi_json_figure(metrics, "timing.break_even_runs"));
    fputs("</tr>\n", page->out);
}

static void put_table(const fsi_page *page, const json_t *cases, const char *part)
{
    const bool with_claim = strcmp(part, "reproduction") == 0;
    fprintf(
        page->out,
        "<div class=\"scroll\"><table class=\"cards\"><thead><tr><th>Experiment</th>%s<th>Ours, "
        "<code>auto</code></th><th>Hankel DMD</th><th>Hold last</th>%s</tr></thead>\n",
        with_claim ? "<th>The paper's claim</th><th>Ours, with its recipe</th>" : "",
        with_claim ? "" : "<th>Faster than simulating</th><th>Pays after</th>");
    for (size_t k = 0; k < json_array_size(cases); k++)
        if (strcmp(fsi_json_string(json_array_get(cases, k), "paper.part"), part) == 0)
            put_row(page, json_array_get(cases, k), with_claim);
    fputs("</table></div>\n", page->out);
}

static void put_miss(const fsi_page *page, const json_t *metrics, const char *text)
{
    fputs("<li>", page->out);
    put_name(page, metrics);
    fputs(": ", page->out);
    fsi_escape(page->out, text);
    fputs(".</li>\n", page->out);
}

static void put_misses(const fsi_page *page, const json_t *cases)
{
    fputs("<h2>What is not reproduced</h2><ul>\n", page->out);
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const json_t *metrics = json_array_get(cases, k),
                     *failures = fsi_json_at(metrics, "failures");
        const double seeds = fsi_json_figure(metrics, "ablations.seeds");
        if (is_missed(metrics))
            put_miss(page, metrics, fsi_json_string(metrics, "paper.verdict"));
        if (fsi_json_figure(metrics, "ablations.euler") < seeds ||
            fsi_json_figure(metrics, "ablations.unconstrained") < seeds)
            put_miss(page, metrics,
                     "the paper shows one unstable run of each ablated cell, but not every seed "
                     "ends unstable (see below)");
        if (fsi_json_at(metrics, "ode.errors"))
            put_miss(page, metrics,
                     "the paper's neural ODE stops on stiffness; ours finishes its training, only "
                     "more slowly");
        for (size_t i = 0; i < json_array_size(failures); i++)
            put_miss(page, metrics, json_string_value(json_array_get(failures, i)));
    }
    fputs("<li>The data are not the authors' own. The Eady matrix is a reconstruction, and the "
          "settings that the paper omits are ours.</li></ul>\n",
          page->out);
}

static void put_ablations(const fsi_page *page, const json_t *cases)
{
    static const char *const cells[][2] = {{"euler", "Forward Euler"},
                                           {"unconstrained", "Midpoint, D unconstrained"},
                                           {"midpoint", "Midpoint, D ≤ 0"}};
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const json_t *ablations = fsi_json_at(json_array_get(cases, k), "ablations");
        const double seeds = fsi_json_figure(ablations, "seeds");
        if (!ablations)
            continue;
        fputs("<h2>Ablations</h2><p>", page->out);
        put_name(page, json_array_get(cases, k));
        fputs(", trained with the paper's recipe. A model is unstable if its spectral radius is "
              "above 1.</p><table><thead><tr><th>Cell</th><th>Seeds that end "
              "unstable</th></tr></thead>\n",
              page->out);
        for (long c = 0; c < FSI_COUNT(cells); c++)
            fprintf(page->out, "<tr><th>%s</th><td>%.0f of %.0f (%.0f%%)</td></tr>\n", cells[c][1],
                    fsi_json_figure(ablations, cells[c][0]), seeds,
                    100 * fsi_json_figure(ablations, cells[c][0]) / seeds);
        fputs("</table>\n", page->out);
    }
}

fsi_status fsi_index_write(fsi_ctx *ctx, const char *path, const json_t *cases)
{
    fsi_page page;
    FSI_TRY(
        fsi_page_open(ctx, path, "The experiments of Luo, Li and Hao (arXiv:2204.11744)", &page));
    put_table(&page, cases, "reproduction");
    fputs("<p>Errors are over the test range, and the perimeter's over the whole run. Position and "
          "centre errors are lengths. "
          "Hold last repeats the last training sample. p is the latent size. Each name leads to "
          "the full report.</p>\n",
          page.out);
    put_misses(&page, cases);
    put_ablations(&page, cases);
    fputs("<h2>Beyond the paper</h2><p>Bands simulated with the area-conserving scheme, which do "
          "not leak.</p>\n",
          page.out);
    put_table(&page, cases, "beyond");
    return fsi_page_close(&page, NULL);
}
