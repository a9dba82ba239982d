#include "api/run/reduced_models.h"

#include "api/run/paper_claims.h"
#include "rom/assessment/model_warnings.h"
#include "rom/training/runs.h"
#include "shared/io/trajectory_file.h"

#include <unistd.h>

static const double band_level = 0.9;

static void record_speed(const fsi_rom_stage *s, const fsi_tested_model *main_model)
{
    json_t *timing = fsi_json_child(s->metrics, "timing");
    const double simulating = fsi_json_figure(timing, "simulation"),
                 forecasting = main_model->forecast_seconds;
    fsi_json_number(timing, "forecast", forecasting);
    if (!s->report->history)
        return;
    fsi_json_number(timing, "speedup", simulating / forecasting);
    if (simulating > forecasting)
        fsi_json_number(timing, "break_even_runs",
                        ceil(main_model->shown.seconds * (double)s->data->n_series /
                             (simulating - forecasting)));
}

static fsi_status save_and_compare_flow(fsi_ctx *ctx, const fsi_rom_stage *s,
                                        const fsi_tested_model *main_model)
{
    const char *path = fsi_resolve(ctx, s->folder, "rom.nc"),
               *flow_path = path ? fsi_flow_path(ctx, path) : NULL;
    fsi_trajectory flow = main_model->prediction.flow;
    FSI_GOT(flow_path);
    flow.train_steps = main_model->model.origin.train_steps;
    FSI_TRY(fsi_trajectory_write(ctx, flow_path, &flow));
    return fsi_compare_flows(ctx, &main_model->shown.comparison, path, s->split.first_test,
                             s->metrics, &s->report->flows);
}

static fsi_status show_band(fsi_ctx *ctx, const fsi_prediction *prediction, fsi_report *report)
{
    fsi_trajectory *band;
    FSI_NEW(ctx, band, 2);
    band[0] = prediction->band[0];
    band[1] = prediction->band[1];
    report->band = band;
    FSI_GOT(report->band_label = fsi_format(ctx, "its %g%% band", 100 * band_level));
    return FSI_OK;
}

/* The report shows the first test series, so only that needs a band. */
static fsi_status complete_prediction(fsi_ctx *ctx, const fsi_rom_stage *s,
                                      fsi_tested_model *main_model)
{
    fsi_prediction *prediction = &main_model->prediction;
    fsi_trajectory *shown;
    FSI_NEW(ctx, shown, 1);
    *shown = fsi_trajectory_series(s->data, s->split.first_test, 1);
    prediction->request.with_flow = true;
    prediction->request.band_level = main_model->model.n_members > 0 ? band_level : 0;
    prediction->request.band_data = shown;
    FSI_TRY(fsi_complete_prediction(ctx, prediction));
    if (prediction->has_band)
        FSI_TRY(show_band(ctx, prediction, s->report));
    return prediction->has_flow ? save_and_compare_flow(ctx, s, main_model) : FSI_OK;
}

static fsi_status run_main_model(fsi_ctx *ctx, const fsi_rom_stage *s, fsi_tested_model *out)
{
    const fsi_comparison *comparison = &out->shown.comparison;
    FSI_TRY(fsi_run_variant(ctx, s, &(fsi_variant){.label = "this model", .style = 1}, out));
    unlink(s->job.checkpoint);
    record_speed(s, out);
    fsi_json_count(s->metrics, "train_steps",
                   comparison->has_no_test_range ? out->model.origin.train_steps
                                                 : comparison->last_trained);
    if (comparison->has_no_test_range)
        fsi_notice(ctx,
                   "%s: there is no test range, since the model was trained on every sample, so no "
                   "forecast error is given; lower rom.train_steps, or simulate more steps",
                   s->c->folder);
    else
        fsi_add_baselines(comparison, s->metrics);
    fsi_warn_of_model(ctx, s->c->folder, &out->model);
    return complete_prediction(ctx, s, out);
}

static fsi_status run_peers(fsi_ctx *ctx, const fsi_rom_stage *s)
{
    static const fsi_variant dmd = {"dmd", "Hankel DMD", 3, {"rom.method=dmd"}},
                             ode = {"ode", "neural ODE", 4, {"rom.method=ode"}};
    fsi_tested_model tested;
    if (!fsi_is(&s->c->options, OPT_PEERS, "none"))
        FSI_TRY(fsi_run_variant(ctx, s, &dmd, &tested));
    return fsi_is(&s->c->options, OPT_PEERS, "all") ? fsi_run_variant(ctx, s, &ode, &tested)
                                                    : FSI_OK;
}

/* By the user, to less than the window that the case itself trains on. */
static bool was_cut_short(const fsi_rom_stage *s)
{
    const fsi_options *options = &s->c->options;
    for (fsi_option id = OPT_FORCE; id <= OPT_ENSEMBLE; id++)
        if (options->values[id].source == FSI_BY_USER)
            return false;
    return options->values[OPT_STEPS].source == FSI_BY_USER &&
           s->data->n_times <= fsi_int(options, OPT_TRAIN_STEPS);
}

fsi_status fsi_run_models(fsi_ctx *ctx, const fsi_case *c, const fsi_rom_job *job, json_t *metrics,
                          fsi_report *report)
{
    const fsi_options *options = &c->options;
    fsi_rom_stage s = {.c = c,
                       .folder = job->folder,
                       .data = report->trajectory,
                       .metrics = metrics,
                       .report = report};
    fsi_tested_model main_model;
    s.job = (fsi_train_job){.files = s.data,
                            .n_files = 1,
                            .options = options,
                            .force = job->force,
                            .resume = fsi_on(options, OPT_RESUME)};
    FSI_GOT(s.job.checkpoint = fsi_format(ctx, "%s/.model.h5.checkpoint", job->folder));
    FSI_TRY(fsi_describe_runs(ctx, false, &s.job));
    FSI_TRY(fsi_split_data(ctx, s.data, 1, options, &s.split));
    const fsi_status status = run_main_model(ctx, &s, &main_model);
    if (status != FSI_OK && !fsi_must_give_up(ctx) && was_cut_short(&s)) {
        fsi_notice(ctx, "no reduced model is made from so short a run: %s", ctx->message);
        return FSI_OK;
    }
    FSI_TRY(status);
    if (job->as_paper && fsi_given(options, OPT_PAPER_LATENT))
        FSI_TRY(fsi_judge_papers_claim(ctx, &s, &main_model));
    FSI_TRY(run_peers(ctx, &s));
    if (!job->as_paper)
        return FSI_OK;
    FSI_TRY(fsi_run_ablations(ctx, &s));
    return fsi_save_paper_figures(ctx, &s);
}
