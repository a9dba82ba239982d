/* The reduced stages of a case: our model, the paper's recipe, the peers and the ablations. */
#include "cli/pipeline/pipeline.h"
#include "rom/cautions.h"
#include "rom/fit/split.h"
#include "shared/io/text.h"
#include "shared/io/trajectory_file.h"

#include <unistd.h>

typedef struct {
    const fsi_case *c;
    const char *folder;
    const fsi_trajectory *data;
    fsi_split split;
    fsi_train_job job;
    json_t *metrics;
    fsi_report *report;
} study;

/* A way to train: the case's options with some overridden. */
typedef struct {
    const char *name; /* of its files and its part of the metrics; NULL for our own model */
    const char *label;
    const char *overrides[3];
} variant;

static fsi_status train_variant(fsi_ctx *ctx, const study *s, const variant *v,
                                fsi_forecaster *model, double *seconds)
{
    static const char *const plain[] = {
        "rom.latent=auto", "rom.coupling=auto", "rom.leak=auto",    "rom.damping=auto",
        "rom.ensemble=0",  "rom.method=stable", "rom.cell=midpoint"};
    fsi_train_job job = s->job;
    fsi_options *options;
    FSI_NEW(ctx, options, 1);
    FSI_TRY(fsi_options_copy(ctx, &s->c->options, options));
    for (long k = 0; v->name && k < FSI_COUNT(plain); k++)
        FSI_TRY(fsi_option_assign(ctx, options, plain[k]));
    for (long k = 0; k < FSI_COUNT(v->overrides) && v->overrides[k]; k++)
        FSI_TRY(fsi_option_assign(ctx, options, v->overrides[k]));
    job.options = options;
    job.checkpoint = v->name ? NULL : job.checkpoint;
    return fsi_train(ctx, &job, model, seconds);
}

static fsi_status save_results(fsi_ctx *ctx, const study *s, const variant *v,
                               const fsi_forecaster *model, const fsi_trajectory *forecast)
{
    const char *suffix = v->name ? fsi_format(ctx, "_%s", v->name) : "";
    FSI_GOT(suffix);
    const char *model_path = fsi_format(ctx, "%s/model%s.h5", s->folder, suffix),
               *forecast_path = fsi_format(ctx, "%s/rom%s.nc", s->folder, suffix);
    FSI_GOT(model_path && forecast_path);
    FSI_TRY(fsi_model_write(ctx, model_path, model));
    return fsi_trajectory_write(ctx, forecast_path, forecast);
}

/* Forecast every series, and compare on the test series. The time is the best of three runs. */
static fsi_status enter(fsi_ctx *ctx, const study *s, const fsi_forecaster *model,
                        const char *label, fsi_trajectory *forecast, double *seconds)
{
    fsi_contender *contender = &s->report->contenders[s->report->n_contenders++];
    bool blew_up;
    *seconds = INFINITY;
    for (int repeat = 0; repeat < 3 && (repeat == 0 || *seconds < 0.1); repeat++) {
        const double started = fsi_seconds();
        FSI_TRY(fsi_forecast(ctx, model, s->data, (fsi_forecast_plan){.steps = -1}, forecast,
                             &blew_up));
        *seconds = fmin(*seconds, fsi_seconds() - started);
    }
    forecast->train_steps = model->train_steps;
    *contender = (fsi_contender){.label = label,
                                 .style = 1 + (int)(s->report->n_contenders - 1) % 5,
                                 .losses = model->losses,
                                 .by_adam = model->by_adam};
    const fsi_trajectory reference =
                             fsi_trajectory_series(s->data, s->split.first_test, s->split.n_test),
                         tested =
                             fsi_trajectory_series(forecast, s->split.first_test, s->split.n_test);
    return fsi_compare(ctx, &reference, &tested, &contender->comparison);
}

static void record_timing(const study *s, const variant *v, const fsi_contender *contender,
                          double forecasting)
{
    json_t *timing = fsi_json_child(s->metrics, "timing");
    char key[64];
    snprintf(key, sizeof key, "%s%straining", v->name ? v->name : "", v->name ? "_" : "");
    fsi_json_number(timing, key, contender->seconds);
    if (v->name)
        return;
    const double simulating = fsi_json_figure(timing, "simulation");
    fsi_json_number(timing, "forecast", forecasting);
    if (!s->report->history)
        return;
    fsi_json_number(timing, "speedup", simulating / forecasting);
    if (simulating > forecasting)
        fsi_json_number(
            timing, "break_even_runs",
            ceil(contender->seconds * (double)s->data->n_series / (simulating - forecasting)));
}

static fsi_status run_variant(fsi_ctx *ctx, const study *s, const variant *v)
{
    fsi_forecaster model;
    double seconds;
    fsi_certificate certificate;
    fsi_trajectory forecast;
    double forecasting;
    FSI_TRY(train_variant(ctx, s, v, &model, &seconds));
    FSI_TRY(fsi_certify(ctx, &model, &certificate));
    FSI_TRY(enter(ctx, s, &model, v->label, &forecast, &forecasting));
    FSI_TRY(save_results(ctx, s, v, &model, &forecast));
    fsi_contender *contender = &s->report->contenders[s->report->n_contenders - 1];
    const fsi_comparison *comparison = &contender->comparison;
    contender->seconds = seconds;
    contender->n_eigenvalues = certificate.continuous.count;
    contender->re = certificate.continuous.re;
    contender->im = certificate.continuous.im;
    json_t *part = v->name ? fsi_json_child(s->metrics, v->name) : s->metrics;
    json_object_set_new(part, "errors",
                        fsi_errors_json(&comparison->errors, comparison->last_trained));
    fsi_describe_model(ctx, &model, &certificate, fsi_json_child(part, "model"));
    record_timing(s, v, contender, forecasting);
    if (v->name)
        return FSI_OK;
    fsi_json_count(part, "train_steps", comparison->last_trained);
    fsi_add_baselines(comparison, part);
    fsi_warn_of_model(ctx, s->c->folder, &model);
    fsi_warn_of_forecast(ctx, s->c->folder, &model, s->data, (fsi_forecast_plan){.steps = -1},
                         &forecast);
    return FSI_OK;
}

/* claim_test is a figure of the paper's recipe and its bound. */
static fsi_status judge_claim(fsi_ctx *ctx, const study *s)
{
    const fsi_options *options = &s->c->options;
    json_t *paper = fsi_json_child(s->metrics, "paper");
    char *figure = fsi_format(ctx, "%s", fsi_string(options, OPT_CLAIM_TEST));
    double bound;
    FSI_GOT(figure);
    char *space = strchr(figure, ' ');
    if (!space || !fsi_parse_number(fsi_trim(space), '.', &bound))
        return FSI_REFUSE(ctx,
                          "%s: claim_test is not understood; write a figure and its bound, such "
                          "as: perimeter 0.03",
                          fsi_origin(options, OPT_CLAIM_TEST));
    *space = '\0';
    const double value = fsi_json_figure(fsi_json_at(paper, "errors"), figure),
                 factor = strcmp(figure, "angle") == 0 ? 1 : 100;
    const char *unit = factor == 1 ? "°" : "%";
    fsi_json_text(ctx, paper, "claim", fsi_string(options, OPT_CLAIM));
    fsi_json_text(ctx, paper, "verdict",
                  fsi_format(ctx, "%s: the %s error is %.3g%s, against %g%s",
                             value <= bound ? "reproduced" : "not reproduced", figure,
                             factor * value, unit, factor * bound, unit));
    return FSI_OK;
}

/* The seeds are consecutive from rom.seed, and the report shows the first. A training run that
 * diverges counts as unstable. */
static fsi_status ablate(fsi_ctx *ctx, const study *s, const char *cell, const char *label,
                         long seeds)
{
    long unstable = 0;
    for (long k = 0; k < seeds; k++) {
        const variant v = {
            cell,
            label,
            {"rom.recipe=paper", fsi_format(ctx, "rom.cell=%s", cell),
             fsi_format(ctx, "rom.seed=%ld", fsi_int(&s->c->options, OPT_SEED) + k)}};
        fsi_forecaster model;
        double seconds;
        fsi_certificate certificate = {.spectral_radius = INFINITY};
        fsi_trajectory forecast;
        FSI_GOT(v.overrides[1] && v.overrides[2]);
        const fsi_status status = train_variant(ctx, s, &v, &model, &seconds);
        if (status != FSI_OK && ctx->cause != FSI_DIVERGED)
            return status;
        if (status == FSI_OK)
            FSI_TRY(fsi_certify(ctx, &model, &certificate));
        unstable += certificate.spectral_radius > 1 + 1e-12;
        if (k == 0 && label && status == FSI_OK) {
            FSI_TRY(enter(ctx, s, &model, label, &forecast, &seconds));
            s->report->contenders[s->report->n_contenders - 1].is_ablation = true;
        }
    }
    fsi_json_count(fsi_json_child(s->metrics, "ablations"), "seeds", seeds);
    fsi_json_count(fsi_json_child(s->metrics, "ablations"), cell, unstable);
    return FSI_OK;
}

fsi_status fsi_run_models(fsi_ctx *ctx, const fsi_case *c, const fsi_rom_job *job, json_t *metrics,
                          fsi_report *report)
{
    const fsi_options *options = &c->options;
    const bool as_paper = job->as_paper;
    const long seeds = as_paper ? fsi_int(options, OPT_ABLATION_SEEDS) : 0;
    study s = {.c = c,
               .folder = job->folder,
               .data = report->trajectory,
               .metrics = metrics,
               .report = report};
    s.job = (fsi_train_job){.files = s.data,
                            .n_files = 1,
                            .options = options,
                            .force = job->force,
                            .resume = fsi_on(options, OPT_RESUME)};
    FSI_GOT(s.job.checkpoint = fsi_format(ctx, "%s/.model.h5.checkpoint", job->folder));
    FSI_TRY(fsi_split_data(ctx, s.data, 1, options, &s.split));

    FSI_TRY(run_variant(ctx, &s, &(variant){.label = "this model"}));
    unlink(s.job.checkpoint);
    if (as_paper && fsi_given(options, OPT_PAPER_LATENT))
        FSI_TRY(
            run_variant(ctx, &s, &(variant){"paper", "the paper's recipe", {"rom.recipe=paper"}}));
    if (as_paper && fsi_given(options, OPT_CLAIM_TEST))
        FSI_TRY(judge_claim(ctx, &s));
    if (!fsi_is(options, OPT_PEERS, "none"))
        FSI_TRY(run_variant(ctx, &s, &(variant){"dmd", "Hankel DMD", {"rom.method=dmd"}}));
    if (fsi_is(options, OPT_PEERS, "all"))
        FSI_TRY(run_variant(ctx, &s, &(variant){"ode", "neural ODE", {"rom.method=ode"}}));
    if (seeds == 0)
        return FSI_OK;
    FSI_TRY(ablate(ctx, &s, "euler", "forward Euler", seeds));
    FSI_TRY(ablate(ctx, &s, "unconstrained", "D unconstrained", seeds));
    return ablate(ctx, &s, "midpoint", NULL, seeds);
}
