/* A case over a grid of values. Points meet only through their folders, so one machine and many
 * ranks work alike. */
#include "api/cases/folders.h"
#include "api/jobs/job.h"
#include "api/jobs/sweep_grid.h"
#include "api/run/stages.h"
#include "shared/text/files.h"
#include "shared/text/text.h"

#include <string.h>
#include <unistd.h>

typedef struct {
    fsi_sweep sweep;
    const fsi_arguments *arguments;
    const fsi_case *c;
    const char *out;
} sweep_plan;

typedef struct {
    const char *name, *folder, *metrics;
    const char *error; /* holds the message of a run that left no metrics */
} point_paths;

static fsi_status name_paths(fsi_ctx *ctx, const sweep_plan *p, long point, point_paths *out)
{
    FSI_GOT(out->name = fsi_sweep_folder(ctx, &p->sweep, point));
    FSI_GOT(out->folder = fsi_resolve(ctx, p->out, out->name));
    FSI_GOT(out->metrics = fsi_resolve(ctx, out->folder, "metrics.json"));
    FSI_GOT(out->error = fsi_resolve(ctx, out->folder, "error.txt"));
    return FSI_OK;
}

static fsi_status load_point(fsi_ctx *ctx, const sweep_plan *p, long point, fsi_case **c)
{
    fsi_options *options;
    FSI_NEW(ctx, options, 1);
    FSI_TRY(fsi_options_copy(ctx, &p->arguments->options, options));
    FSI_TRY(fsi_sweep_apply(ctx, &p->sweep, point, options));
    return fsi_case_load(ctx, p->c->folder, options, c);
}

/* Whether the folder holds the results of just these keys and files. */
static bool is_done(fsi_ctx *ctx, const sweep_plan *p, long point, const point_paths *at)
{
    fsi_ctx scratch = fsi_child(ctx);
    fsi_case *c;
    const char *fingerprint;
    json_t *metrics;
    const bool done = fsi_is_file(at->metrics) && load_point(&scratch, p, point, &c) == FSI_OK &&
                      fsi_run_fingerprint(&scratch, c, &fingerprint) == FSI_OK &&
                      fsi_json_read(&scratch, at->metrics, &metrics) == FSI_OK &&
                      strcmp(fsi_json_string(metrics, "fingerprint"), fingerprint) == 0;
    fsi_release(&scratch, NULL);
    return done;
}

static void leave_message(const fsi_ctx *ctx, const char *path)
{
    fsi_ctx scratch = fsi_child(ctx);
    fsi_output *output;
    if (fsi_output_open(&scratch, path, &output) == FSI_OK) {
        fprintf(output->stream, "%s\n", ctx->message);
        (void)fsi_output_commit(&scratch, output); /* the message goes to the caller as well */
    }
    fsi_release(&scratch, NULL);
}

static fsi_status run_point(fsi_ctx *ctx, void *data, long point)
{
    const sweep_plan *p = data;
    point_paths at;
    fsi_case *c;
    json_t *metrics;
    FSI_TRY(name_paths(ctx, p, point, &at));
    if (is_done(ctx, p, point, &at))
        return FSI_OK;
    unlink(at.metrics);
    unlink(at.error);
    fsi_status status = load_point(ctx, p, point, &c);
    if (status == FSI_OK)
        status = fsi_run_case(ctx, c, (fsi_run){at.folder, FSI_RUN_IN_SWEEP, NULL}, &metrics);
    if (status == FSI_OK || fsi_is_file(at.metrics)) /* which tell of any failure */
        return FSI_OK;
    leave_message(ctx, at.error);
    fsi_locate_message(ctx, at.folder);
    return status;
}

static void repeat_warnings(const fsi_ctx *ctx, const char *folder, const json_t *metrics)
{
    const json_t *notices = fsi_json_at(metrics, "notices");
    for (size_t k = 0; k < json_array_size(notices); k++)
        if (json_is_string(json_array_get(notices, k)))
            fsi_notice(ctx, "%s: %s", folder, json_string_value(json_array_get(notices, k)));
}

static fsi_status read_result(fsi_ctx *ctx, const sweep_plan *p, long point, fsi_sweep_result *out)
{
    point_paths at;
    fsi_text text = {0};
    FSI_TRY(name_paths(ctx, p, point, &at));
    *out = (fsi_sweep_result){.folder = at.name, .state = FSI_POINT_FAILED};
    if (!fsi_is_file(at.metrics)) {
        if (fsi_is_file(at.error))
            FSI_TRY(fsi_text_read(ctx, at.error, &text));
        out->message = text.count > 0 ? text.lines[0] : "the run ended without a result";
        return FSI_OK;
    }
    FSI_TRY(fsi_json_read(ctx, at.metrics, &out->metrics));
    out->message = json_string_value(json_array_get(fsi_json_at(out->metrics, "failures"), 0));
    if (!json_is_true(fsi_json_at(out->metrics, "blew_up")))
        out->state = out->message ? FSI_POINT_MISSED : FSI_POINT_DONE;
    if (p->arguments->front_end->wants_case_warnings)
        repeat_warnings(ctx, at.folder, out->metrics);
    if (out->message)
        fsi_notice(ctx, "%s: %s", at.folder, out->message);
    return FSI_OK;
}

static fsi_status write_summary(fsi_ctx *ctx, sweep_plan *p, long skipped)
{
    long counts[FSI_POINT_STATES] = {0};
    FSI_NEW(ctx, p->sweep.results, p->sweep.n_points);
    for (long k = 0; k < p->sweep.n_points; k++) {
        FSI_TRY(read_result(ctx, p, k, &p->sweep.results[k]));
        counts[p->sweep.results[k].state]++;
    }
    FSI_TRY(fsi_sweep_write(ctx, p->out, p->c->name, &p->sweep));
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "points", p->sweep.n_points);
    fsi_json_count(facts, "done", counts[FSI_POINT_DONE]);
    fsi_json_count(facts, "missed", counts[FSI_POINT_MISSED]);
    fsi_json_count(facts, "failed", counts[FSI_POINT_FAILED]);
    fsi_json_count(facts, "skipped", skipped);
    fsi_give_result(ctx, p->arguments, (fsi_result){.path = p->out, .facts = facts});
    if (counts[FSI_POINT_FAILED] > 0)
        return FSI_FAIL(ctx, "%s: %ld of %ld points failed; sweep.csv gives the reasons", p->out,
                        counts[FSI_POINT_FAILED], p->sweep.n_points);
    return FSI_OK;
}

static fsi_status prepare(fsi_ctx *ctx, const sweep_plan *p, long *skipped)
{
    const char *table = fsi_resolve(ctx, p->out, "sweep.csv");
    FSI_GOT(table);
    FSI_TRY(fsi_claim(ctx, table));
    for (long k = 0; k < p->sweep.n_points; k++) {
        fsi_block *mark = fsi_mark(ctx);
        point_paths at;
        FSI_TRY(name_paths(ctx, p, k, &at));
        *skipped += is_done(ctx, p, k, &at);
        fsi_release(ctx, mark);
    }
    return FSI_OK;
}

static fsi_status sweep(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    const fsi_cluster *cluster = arguments->front_end->cluster;
    sweep_plan p = {.arguments = arguments};
    fsi_case *c;
    long skipped = 0;
    int rank = -1;
    FSI_TRY(fsi_require(ctx, options, OPT_VARY, "fsirom sweep"));
    FSI_TRY(fsi_sweep_parse(ctx, arguments->varied, arguments->n_varied, &p.sweep));
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], options, &c));
    p.c = c;
    FSI_TRY(fsi_output_folder(ctx, c, "_sweep", &p.out));
    if (cluster)
        FSI_TRY(cluster->join(ctx, &rank));
    const bool is_on_cluster = rank >= 0, is_leader = rank <= 0;
    const fsi_batch batch = {"the sweep", p.sweep.n_points, run_point, &p,
                             arguments->front_end->on_case_failure};
    const fsi_status ready = is_leader ? prepare(ctx, &p, &skipped) : FSI_OK;
    if (is_on_cluster) { /* also if it is not ready, since the other ranks wait for an answer */
        ctx->threads = (int)fsi_int_or(options, OPT_THREADS, 1); /* other cores have their ranks */
        FSI_TRY(cluster->run_batch(ctx, &batch, ready == FSI_OK));
    }
    FSI_TRY(ready);
    if (!is_on_cluster)
        FSI_TRY(fsi_run_batch(ctx, &batch, NULL));
    return is_leader ? write_summary(ctx, &p, skipped) : FSI_OK;
}

const fsi_job_spec fsi_job_sweep = {.name = "sweep",
                                    .least_operands = 1,
                                    .most_operands = 1,
                                    .flags =
                                        FSI_FLAGS(OPT_VARY, OPT_OUT, OPT_STEPS, OPT_EVERY,
                                                  OPT_SCHEME, OPT_FIELDS, OPT_PEERS, OPT_RESUME),
                                    .trains = true,
                                    .reads_case = true,
                                    .run = sweep};
