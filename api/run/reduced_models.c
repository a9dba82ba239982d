#include "api/run/reduced_models.h"

#include "api/run/paper_claims.h"
#include "rom/assessment/model_warnings.h"
#include "rom/forecast/band.h"
#include "rom/forecast/forecast_warnings.h"
#include "rom/training/runs.h"
#include "shared/io/trajectory_file.h"

#include <unistd.h>

static void record_speed(const fsi_study *s, const fsi_entrant *ours)
{
    json_t *timing = fsi_json_child(s->metrics, "timing");
    const double simulating = fsi_json_figure(timing, "simulation"),
                 forecasting = ours->forecast_seconds;
    fsi_json_number(timing, "forecast", forecasting);
    if (!s->report->history)
        return;
    fsi_json_number(timing, "speedup", simulating / forecasting);
    if (simulating > forecasting)
        fsi_json_number(
            timing, "break_even_runs",
            ceil(ours->contender.seconds * (double)s->data->n_series / (simulating - forecasting)));
}

static fsi_status forecast_flow(fsi_ctx *ctx, const fsi_study *s, const fsi_entrant *ours)
{
    const char *path = fsi_resolve(ctx, s->folder, "rom.nc"),
               *flow_path = path ? fsi_flow_path(ctx, path) : NULL;
    FSI_GOT(flow_path);
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory flow;
    FSI_TRY(fsi_forecast_flow(ctx, &ours->model, s->data, (fsi_forecast_plan){.steps = -1}, &flow));
    flow.train_steps = ours->model.train_steps;
    FSI_TRY(fsi_trajectory_write(ctx, flow_path, &flow));
    fsi_release(ctx, mark);
    return fsi_compare_flows(ctx, &ours->contender.comparison, path, s->split.first_test,
                             s->metrics, &s->report->flows);
}

static fsi_status add_band(fsi_ctx *ctx, const fsi_study *s, const fsi_entrant *ours)
{
    const double level = 0.9;
    const fsi_trajectory shown = fsi_trajectory_series(s->data, s->split.first_test, 1);
    fsi_trajectory *band;
    FSI_NEW(ctx, band, 2);
    FSI_GOT(s->report->band_label = fsi_format(ctx, "its %g%% band", 100 * level));
    s->report->band = band;
    return fsi_forecast_band(ctx, &ours->model, &shown, (fsi_forecast_plan){.steps = -1}, level,
                             band);
}

static fsi_status run_ours(fsi_ctx *ctx, const fsi_study *s, fsi_entrant *out)
{
    const fsi_comparison *comparison = &out->contender.comparison;
    FSI_TRY(fsi_run_variant(ctx, s, &(fsi_variant){.label = "this model", .style = 1}, out));
    unlink(s->job.checkpoint);
    record_speed(s, out);
    fsi_json_count(s->metrics, "train_steps",
                   comparison->has_no_test_range ? out->model.train_steps
                                                 : comparison->last_trained);
    if (comparison->has_no_test_range)
        fsi_notice(ctx,
                   "%s: there is no test range, since the model was trained on every sample, so no "
                   "forecast error is given; lower rom.train_steps, or simulate more steps",
                   s->c->folder);
    else
        fsi_add_baselines(comparison, s->metrics);
    fsi_warn_of_model(ctx, s->c->folder, &out->model);
    fsi_warn_of_forecast(ctx, s->c->folder, &out->model, s->data, (fsi_forecast_plan){.steps = -1},
                         &out->forecast);
    if (out->model.n_members > 0)
        FSI_TRY(add_band(ctx, s, out));
    return out->model.flow_size > 0 ? forecast_flow(ctx, s, out) : FSI_OK;
}

static fsi_status run_peers(fsi_ctx *ctx, const fsi_study *s)
{
    static const fsi_variant dmd = {"dmd", "Hankel DMD", 3, {"rom.method=dmd"}},
                             ode = {"ode", "neural ODE", 4, {"rom.method=ode"}};
    fsi_entrant entry;
    if (!fsi_is(&s->c->options, OPT_PEERS, "none"))
        FSI_TRY(fsi_run_variant(ctx, s, &dmd, &entry));
    return fsi_is(&s->c->options, OPT_PEERS, "all") ? fsi_run_variant(ctx, s, &ode, &entry)
                                                    : FSI_OK;
}

/* By the user, to less than the window that the case itself trains on. */
static bool was_cut_short(const fsi_study *s)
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
    fsi_study s = {.c = c,
                   .folder = job->folder,
                   .data = report->trajectory,
                   .metrics = metrics,
                   .report = report};
    fsi_entrant ours;
    s.job = (fsi_train_job){.files = s.data,
                            .n_files = 1,
                            .options = options,
                            .force = job->force,
                            .resume = fsi_on(options, OPT_RESUME)};
    FSI_GOT(s.job.checkpoint = fsi_format(ctx, "%s/.model.h5.checkpoint", job->folder));
    FSI_TRY(fsi_describe_runs(ctx, false, &s.job));
    FSI_TRY(fsi_split_data(ctx, s.data, 1, options, &s.split));
    const fsi_status status = run_ours(ctx, &s, &ours);
    if (status != FSI_OK && !fsi_must_give_up(ctx) && was_cut_short(&s)) {
        fsi_notice(ctx, "no reduced model is made from so short a run: %s", ctx->message);
        return FSI_OK;
    }
    FSI_TRY(status);
    if (job->as_paper && fsi_given(options, OPT_PAPER_LATENT))
        FSI_TRY(fsi_reproduce(ctx, &s, &ours));
    FSI_TRY(run_peers(ctx, &s));
    if (!job->as_paper)
        return FSI_OK;
    FSI_TRY(fsi_run_ablations(ctx, &s));
    return fsi_leave_figures(ctx, &s);
}
