#include "api/run/stages.h"

#include "api/run/expectations.h"
#include "api/run/reduced_models.h"
#include "api/simulation/full_order.h"
#include "postproc/metrics/body_figures.h"
#include "postproc/metrics/flow_figures.h"
#include "postproc/report/notice_log.h"
#include "shared/io/trajectory_file.h"
#include "shared/options/record.h"
#include "shared/text/files.h"

fsi_status fsi_run_fingerprint(fsi_ctx *ctx, const fsi_case *c, const char **fingerprint)
{
    static const char *const sections[] = {"case", "fom", "rom", "paper"};
    const char *record;
    FSI_TRY(fsi_case_checksums(ctx, c, "", &record));
    uint64_t hash = fsi_hash(FSI_HASH_START + c->options.has_rom, record, strlen(record));
    for (long k = 0; k < FSI_COUNT(sections); k++) {
        FSI_TRY(fsi_options_record(ctx, &c->options, sections[k], &record));
        fsi_drop_line((char *)record, "fom.checkpoint_seconds");
        hash = fsi_hash(hash, record, strlen(record));
    }
    for (const fsi_expectation *e = c->options.expectations; e; e = e->next)
        hash = fsi_hash(fsi_hash(hash, e->figure, strlen(e->figure)), (double[]){e->least, e->most},
                        2 * sizeof(double));
    FSI_GOT(*fingerprint = fsi_format(ctx, "%016llx", (unsigned long long)hash));
    return FSI_OK;
}

static fsi_status start_metrics(fsi_ctx *ctx, const fsi_case *c, bool as_paper, json_t **out)
{
    const fsi_options *options = &c->options;
    const char *fom, *rom = "", *fingerprint;
    FSI_TRY(fsi_run_fingerprint(ctx, c, &fingerprint));
    FSI_TRY(fsi_json_new(ctx, out));
    FSI_TRY(fsi_options_record(ctx, options, "fom", &fom));
    if (options->has_rom)
        FSI_TRY(fsi_options_record(ctx, options, "rom", &rom));
    fsi_json_text(ctx, *out, "case", c->name);
    fsi_json_text(ctx, *out, "title",
                  fsi_given(options, OPT_TITLE) ? fsi_string(options, OPT_TITLE) : c->name);
    fsi_json_text(ctx, *out, "options", fsi_format(ctx, "%s%s", fom, rom));
    fsi_json_text(ctx, *out, "fingerprint", fingerprint);
    fsi_json_count(*out, "seed", fsi_int(options, OPT_SEED));
    json_object_set_new(*out, "notices", json_array());
    json_object_set_new(*out, "failures", json_array());
    if (as_paper)
        fsi_json_text(ctx, fsi_json_child(*out, "paper"), "part",
                      fsi_string(options, OPT_PAPER_PART));
    return FSI_OK;
}

static fsi_status add_flow_figures(fsi_ctx *ctx, const fsi_options *options, const fsi_fom_job *job,
                                   json_t *metrics)
{
    json_t *simulation = fsi_json_at(metrics, "simulation");
    fsi_json_count(simulation, "repeats", job->repeats);
    fsi_json_count(simulation, "solves", job->solves);
    fsi_json_count(simulation, "implicit_steps", job->implicit_steps);
    fsi_json_number(simulation, "shortest_step", job->shortest_step);
    fsi_json_number(simulation, "longest_step", job->longest_step);
    FSI_TRY(fsi_measure_bodies(ctx, options, job->history, metrics));
    return fsi_measure_flow(ctx, options, job->history, simulation);
}

/* The reduced models need it, and so does the report of an exact model, which has no flow to show.
 */
static fsi_status use_trajectory(fsi_ctx *ctx, const fsi_case *c, const char *path,
                                 const fsi_rom_job *models, json_t *metrics, fsi_report *report)
{
    fsi_trajectory *data;
    if (!c->options.has_rom && report->history)
        return FSI_OK;
    FSI_NEW(ctx, data, 1);
    FSI_TRY(fsi_trajectory_read(ctx, path, &c->options, data));
    report->trajectory = data;
    return c->options.has_rom ? fsi_run_models(ctx, c, models, metrics, report) : FSI_OK;
}

static fsi_status run_stages(fsi_ctx *ctx, const fsi_case *c, fsi_run run, json_t *metrics)
{
    const char *folder = run.folder;
    fsi_fom_job job = {.path = fsi_format(ctx, "%s/fom.nc", folder),
                       .fields_folder = folder,
                       .history_path = fsi_format(ctx, "%s/history.csv", folder),
                       .for_report = true,
                       .on_body = run.on_body};
    const char *metrics_path = fsi_format(ctx, "%s/metrics.json", folder),
               *report_path = fsi_format(ctx, "%s/report.html", folder);
    FSI_GOT(job.path && job.history_path && metrics_path && report_path);
    fsi_rom_job models = {.folder = folder, .as_paper = run.kind == FSI_RUN_AS_PAPER};
    if (c->options.has_rom) /* refuse a force that cannot be had before the long work */
        FSI_TRY(fsi_case_force(ctx, c, &c->options, &models.force));
    FSI_TRY(fsi_claim(ctx, metrics_path));
    fsi_status status = fsi_simulate_case(ctx, c, &job);
    if (status != FSI_OK && !job.blew_up)
        return status;
    json_object_set_new(metrics, "blew_up", json_boolean(job.blew_up));
    if (job.blew_up)
        fsi_add_failure(metrics, ctx->message);
    fsi_report report = {.metrics = metrics, .history = job.history};
    fsi_json_count(fsi_json_child(metrics, "simulation"), "steps", job.steps);
    fsi_json_number(fsi_json_child(metrics, "timing"), "simulation", job.seconds);
    if (job.history)
        FSI_TRY(add_flow_figures(ctx, &c->options, &job, metrics));
    if (!job.blew_up) {
        FSI_TRY(use_trajectory(ctx, c, job.path, &models, metrics, &report));
        status = fsi_check_expectations(ctx, &c->options, run.kind == FSI_RUN_IN_SWEEP, metrics);
    }
    FSI_TRY(fsi_report_write(ctx, report_path, &report));
    FSI_TRY(fsi_json_write(ctx, metrics_path, metrics)); /* last: it marks the folder as done */
    return status;
}

fsi_status fsi_run_case(fsi_ctx *ctx, const fsi_case *c, fsi_run run, json_t **metrics)
{
    const char *script_log = fsi_resolve(ctx, run.folder, "scripts.log");
    fsi_notice_log notices;
    fsi_case *ready;
    FSI_GOT(script_log);
    FSI_TRY(start_metrics(ctx, c, run.kind == FSI_RUN_AS_PAPER, metrics));
    fsi_start_notice_log(ctx, fsi_json_at(*metrics, "notices"), &notices);
    fsi_status status = fsi_case_prepare(ctx, c, script_log, &ready);
    if (status == FSI_OK)
        status = run_stages(ctx, ready, run, *metrics);
    fsi_end_notice_log(ctx, &notices);
    return status;
}
