#include "api/run/paper_claims.h"

#include "postproc/metrics/verdict.h"
#include "postproc/report/paper_figures.h"

enum { DEFAULT_SEEDS = 3 };

static const double round_off = 1e-12; /* by which a stable spectral radius may pass 1 */

static const fsi_variant papers_recipe = {"paper", "the paper's recipe", 2, {"rom.recipe=paper"}},
                         papers_model = {"constant",
                                         "its model, our training",
                                         5,
                                         {"rom.coupling=constant", "rom.damping=constant"}};

/* Seeds are consecutive from rom.seed. A run that diverges is a result, not a failure. */
static fsi_status train_from_seed(fsi_ctx *ctx, const fsi_rom_stage *s, fsi_variant v, long k,
                                  fsi_tested_model *out, bool *diverged)
{
    long unused = 0;
    while (v.overrides[unused])
        unused++;
    FSI_GOT(v.overrides[unused] =
                fsi_format(ctx, "rom.seed=%ld", fsi_int(&s->c->options, OPT_SEED) + k));
    const fsi_status status = fsi_train_variant(ctx, s, &v, out);
    *diverged = status != FSI_OK && ctx->cause == FSI_DIVERGED;
    return *diverged ? FSI_OK : status;
}

static fsi_status judge_recipe(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_claim_test *test,
                               const fsi_tested_model *first, json_t *out)
{
    const long seeds = fsi_int_or(&s->c->options, OPT_SEEDS, DEFAULT_SEEDS);
    fsi_claim_errors *trials;
    FSI_NEW(ctx, trials, seeds);
    trials[0] = fsi_claim_errors_of(test, &first->shown.comparison);
    for (long k = 1; k < seeds; k++) {
        fsi_block *mark = fsi_mark(ctx);
        fsi_tested_model tested;
        bool diverged;
        FSI_TRY(train_from_seed(ctx, s, papers_recipe, k, &tested, &diverged));
        if (!diverged)
            FSI_TRY(fsi_test_model(ctx, s, &tested));
        trials[k] = fsi_claim_errors_of(test, diverged ? NULL : &tested.shown.comparison);
        fsi_release(ctx, mark);
    }
    return fsi_judge_claim(ctx, test, trials, seeds, out);
}

/* Our training draws no random numbers, so one model is all that there is. */
static fsi_status judge_single_model(fsi_ctx *ctx, const fsi_claim_test *test,
                                     const fsi_tested_model *tested, json_t *out)
{
    const fsi_claim_errors trial = fsi_claim_errors_of(test, &tested->shown.comparison);
    return fsi_judge_claim(ctx, test, &trial, 1, out);
}

fsi_status fsi_judge_papers_claim(fsi_ctx *ctx, const fsi_rom_stage *s,
                                  const fsi_tested_model *best)
{
    const fsi_options *options = &s->c->options;
    fsi_tested_model recipe, constant;
    fsi_claim_test test;
    FSI_TRY(fsi_parse_claim_test(ctx, fsi_string(options, OPT_CLAIM_TEST),
                                 fsi_origin(options, OPT_CLAIM_TEST), &test));
    FSI_TRY(fsi_run_variant(ctx, s, &papers_recipe, &recipe));
    if (test.count == 0)
        return FSI_OK;
    FSI_TRY(fsi_run_variant(ctx, s, &papers_model, &constant));
    json_t *paper = fsi_json_child(s->metrics, "paper"), *judged = fsi_json_child(paper, "judged");
    FSI_TRY(judge_recipe(ctx, s, &test, &recipe, fsi_json_child(judged, "recipe")));
    FSI_TRY(judge_single_model(ctx, &test, &constant, fsi_json_child(judged, "constant")));
    FSI_TRY(judge_single_model(ctx, &test, best, fsi_json_child(judged, "best")));
    fsi_json_text(ctx, paper, "claim", fsi_string(options, OPT_CLAIM));
    fsi_json_text(ctx, paper, "verdict", fsi_json_string(judged, "recipe.verdict"));
    return FSI_OK;
}

/* The report shows the first seed, if the variant has a label. */
static fsi_status ablate(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v, long seeds)
{
    long unstable = 0;
    for (long k = 0; k < seeds; k++) {
        fsi_tested_model tested;
        bool diverged;
        FSI_TRY(train_from_seed(ctx, s, *v, k, &tested, &diverged));
        unstable += diverged || tested.certificate.spectral_radius > 1 + round_off;
        if (k == 0 && v->label && !diverged) {
            FSI_TRY(fsi_test_model(ctx, s, &tested));
            tested.shown.is_ablation = true;
            s->report->models[s->report->n_models++] = tested.shown;
        }
    }
    fsi_json_count(fsi_json_child(s->metrics, "ablations"), "seeds", seeds);
    fsi_json_count(fsi_json_child(s->metrics, "ablations"), v->name, unstable);
    return FSI_OK;
}

fsi_status fsi_run_ablations(fsi_ctx *ctx, const fsi_rom_stage *s)
{
    static const fsi_variant cells[] = {
        {"euler", FSI_EULER_LABEL, 4, {"rom.recipe=paper", "rom.cell=euler"}},
        {"unconstrained",
         FSI_UNCONSTRAINED_LABEL,
         3,
         {"rom.recipe=paper", "rom.cell=unconstrained"}},
        {"midpoint", NULL, 0, {"rom.recipe=paper", "rom.cell=midpoint"}}};
    const long seeds = fsi_int(&s->c->options, OPT_ABLATION_SEEDS);
    for (long k = 0; seeds > 0 && k < FSI_COUNT(cells); k++)
        FSI_TRY(ablate(ctx, s, &cells[k], seeds));
    return FSI_OK;
}

fsi_status fsi_save_paper_figures(fsi_ctx *ctx, const fsi_rom_stage *s)
{
    const char *path = fsi_format(ctx, "%s/" FSI_FIGURES_FILE, s->folder);
    FSI_GOT(path);
    return fsi_write_paper_figures(ctx, path, fsi_string(&s->c->options, OPT_PAPER_FIGURES),
                                   fsi_origin(&s->c->options, OPT_PAPER_FIGURES), s->report);
}
