#include "postproc/report/index.h"

#include "postproc/report/claim.h"
#include "postproc/report/paper_figures.h"
#include "shared/text/text.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* The headline error, and one that suits a body: the angle if it turns, or else the perimeter. */
static long list_figures(const json_t *metrics, const char **names)
{
    names[0] = "normalised";
    names[1] = fsi_json_figure(metrics, "hold_last.angle") > 45 ? "angle" : "perimeter";
    return fsi_json_at(metrics, "errors.position") ? 2 : 1;
}

static void put_result(const fsi_page *page, const json_t *metrics, const char *title,
                       const char *path, const char *model)
{
    const char *names[2];
    const json_t *errors = fsi_json_at(metrics, path);
    fprintf(page->out, "<td class=\"figures\" title=\"%s\">%s", title, errors ? "" : "–");
    for (long k = 0, count = errors ? list_figures(metrics, names) : 0; k < count; k++) {
        fprintf(page->out, k ? "<br>%s&nbsp;" : "%.0s", names[k]);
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

static void put_row(const fsi_page *page, const json_t *metrics, bool with_recipe)
{
    fputs("<tr><th>", page->out);
    put_name(page, metrics);
    fputs("</th>", page->out);
    if (with_recipe) {
        put_result(page, metrics, "Its recipe", "paper.errors", "paper.model");
        put_result(page, metrics, "Its model", "constant.errors", "constant.model");
    }
    put_result(page, metrics, "Ours", "errors", "model");
    put_result(page, metrics, "Hankel DMD", "dmd.errors", "dmd.model");
    put_result(page, metrics, "Best trivial", "trivial", NULL);
    if (!with_recipe)
        fprintf(page->out,
                "<td title=\"Faster\">%.3g times</td><td title=\"Pays after\">%.0f runs</td>",
                fsi_json_figure(metrics, "timing.speedup"),
                fsi_json_figure(metrics, "timing.break_even_runs"));
    fputs("</tr>\n", page->out);
}

static void put_table(const fsi_page *page, const json_t *cases, const char *part)
{
    const bool with_recipe = strcmp(part, "reproduction") == 0;
    fprintf(
        page->out,
        "<div class=\"scroll\"><table class=\"cards\"><thead><tr><th>Experiment</th>%s<th>Our best "
        "model</th><th>Hankel DMD</th><th>Best trivial forecast</th>%s</tr></thead>\n",
        with_recipe
            ? "<th>Its model, its training (first seed)</th><th>Its model, our training</th>"
            : "",
        with_recipe ? "" : "<th>Faster than simulating</th><th>Pays after</th>");
    for (size_t k = 0; k < json_array_size(cases); k++)
        if (strcmp(fsi_json_string(json_array_get(cases, k), "paper.part"), part) == 0)
            put_row(page, json_array_get(cases, k), with_recipe);
    fputs("</table></div>\n", page->out);
}

static void put_summary(const fsi_page *page, const json_t *cases)
{
    fputs("<table class=\"cards summary\"><thead><tr><th>Experiment</th><th>The paper's claim</th>",
          page->out);
    for (long model = 0; model < FSI_JUDGED_MODELS; model++)
        fsi_page_element(page, "th", fsi_judged_models[model][1]);
    fputs("</tr></thead>\n", page->out);
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const json_t *metrics = json_array_get(cases, k);
        if (!fsi_json_at(metrics, "paper.judged"))
            continue;
        fprintf(page->out, "<tr><th><a href=\"#case%zu\">", k);
        fsi_escape(page->out, fsi_json_string(metrics, "title"));
        fputs("</a></th>", page->out);
        fsi_page_element(page, "td", fsi_json_string(metrics, "paper.claim"));
        for (long model = 0; model < FSI_JUDGED_MODELS; model++)
            fsi_put_verdict(page, metrics, model, "verdict");
        fputs("</tr>\n", page->out);
    }
    fputs("</table><p><small>Its model has constant coupling. Its training starts from random "
          "weights, so "
          "the median over the seeds is judged, with their range in brackets. Where the paper "
          "gives no "
          "number, the bound is our reading of its words. Its figures 1 and 13 are "
          "schematics.</small></p>\n",
          page->out);
}

static void put_spectrum(const fsi_page *page, const json_t *metrics)
{
    if (strstr(fsi_json_string(metrics, "paper.claim"), "eigenvalue"))
        fprintf(page->out,
                "<p>With its recipe, from the first seed, the real parts of the eigenvalues lie in "
                "[%.3g, %.3g] per unit of time.</p>\n",
                fsi_json_figure(metrics, "paper.model.least_real_part"),
                fsi_json_figure(metrics, "paper.model.largest_real_part"));
}

/* Each case has left its figures in its own folder. */
static fsi_status put_pictures(const fsi_page *page, const char *folder, const json_t *metrics,
                               size_t index)
{
    const char *path =
        fsi_format(page->ctx, "%s/%s/" FSI_FIGURES_FILE, folder, fsi_json_string(metrics, "case"));
    char *figures;
    long size = 0;
    FSI_GOT(path);
    if (fsi_is_file(path))
        FSI_TRY(fsi_read_bytes(page->ctx, path, &figures, &size));
    unlink(path);
    if (!fsi_json_at(metrics, "paper.judged"))
        return FSI_OK;
    fprintf(page->out, "<h2 id=\"case%zu\">", index);
    put_name(page, metrics);
    fputs("</h2>\n", page->out);
    fsi_put_claim(page, metrics);
    put_spectrum(page, metrics);
    fprintf(page->out, "<div class=\"grid\">%s</div>\n", size > 0 ? figures : "");
    return FSI_OK;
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
    fputs("<h2>What its own recipe does not reproduce</h2><ul>\n", page->out);
    for (size_t k = 0; k < json_array_size(cases); k++) {
        const json_t *metrics = json_array_get(cases, k),
                     *failures = fsi_json_at(metrics, "failures");
        const double seeds = fsi_json_figure(metrics, "ablations.seeds");
        if (fsi_json_at(metrics, "paper.judged") &&
            strcmp(fsi_json_string(metrics, "paper.judged.recipe.outcome"), "reproduced") != 0)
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
    const char *folder = fsi_parent(ctx, path);
    FSI_GOT(folder);
    put_summary(&page, cases);
    for (size_t k = 0; k < json_array_size(cases); k++)
        FSI_TRY(put_pictures(&page, folder, json_array_get(cases, k), k));
    fputs("<h2>Errors</h2>", page.out);
    put_table(&page, cases, "reproduction");
    fputs(
        "<p>First the normalised error over the test range: 100% is as large as the motion itself. "
        "The perimeter's error is over the whole run. p is the latent size. Each name leads to "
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
