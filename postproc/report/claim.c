#include "postproc/report/claim.h"

#include <string.h>

const char *const fsi_judged_models[FSI_JUDGED_MODELS][2] = {
    {"recipe", "Its model, its training"},
    {"constant", "Its model, our training"},
    {"best", "Our best model"}};

void fsi_put_verdict(const fsi_page *page, const json_t *metrics, long model, const char *key)
{
    const json_t *judged =
        fsi_json_at(fsi_json_at(metrics, "paper.judged"), fsi_judged_models[model][0]);
    const char *outcome = fsi_json_string(judged, "outcome");
    fprintf(page->out, "<td class=\"%s\" title=\"%s\">",
            strcmp(outcome, "reproduced") == 0       ? "yes"
            : strcmp(outcome, "not reproduced") == 0 ? "no"
                                                     : "partly",
            fsi_judged_models[model][1]);
    fsi_escape(page->out, fsi_json_string(judged, key));
    fputs("</td>", page->out);
}

void fsi_put_claim(const fsi_page *page, const json_t *metrics)
{
    const double seeds = fsi_json_figure(metrics, "paper.judged.recipe.seeds");
    if (!fsi_json_at(metrics, "paper.judged"))
        return;
    fputs("<p><b>The paper's claim:</b> ", page->out);
    fsi_escape(page->out, fsi_json_string(metrics, "paper.claim"));
    fputs("</p><table>\n", page->out);
    for (long k = 0; k < FSI_JUDGED_MODELS; k++) {
        fprintf(page->out, "<tr><th>%s", fsi_judged_models[k][1]);
        if (k == 0 && seeds > 1)
            fprintf(page->out, "<br><small>median and range of %.0f seeds</small>", seeds);
        fputs("</th>", page->out);
        fsi_put_verdict(page, metrics, k, "verdict");
        fputs("</tr>\n", page->out);
    }
    fputs("</table>\n", page->out);
}
