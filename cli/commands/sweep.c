/* Points meet only through their folders, so one machine and many ranks work alike. */
#include "api/cases/folders.h"
#include "api/jobs/sweep_grid.h"
#include "api/run/stages.h"
#include "cli/cli.h"
#include "shared/text/files.h"

#include "cli/jobs/jobs.h"
#include "shared/text/text.h"
#include <string.h>

#include <unistd.h>

typedef struct {
    fsi_sweep sweep;
    const fsi_options *options;
    const fsi_case *c;
    const char *out;
} plan;

typedef struct {
    const char *name, *folder, *metrics,
        *error; /* the last holds the message of a run that left no metrics */
} place;

static fsi_status place_of(fsi_ctx *ctx, const plan *p, long point, place *out)
{
    FSI_GOT(out->name = fsi_sweep_folder(ctx, &p->sweep, point));
    FSI_GOT(out->folder = fsi_resolve(ctx, p->out, out->name));
    FSI_GOT(out->metrics = fsi_resolve(ctx, out->folder, "metrics.json"));
    FSI_GOT(out->error = fsi_resolve(ctx, out->folder, "error.txt"));
    return FSI_OK;
}

static fsi_status load_point(fsi_ctx *ctx, const plan *p, long point, fsi_case **c)
{
    fsi_options *options;
    FSI_NEW(ctx, options, 1);
    FSI_TRY(fsi_options_copy(ctx, p->options, options));
    FSI_TRY(fsi_sweep_apply(ctx, &p->sweep, point, options));
    return fsi_case_load(ctx, p->c->folder, options, c);
}

/* Whether the folder holds the results of just these keys and files. */
static bool is_done(fsi_ctx *ctx, const plan *p, long point, const place *at)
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
        (void)fsi_output_commit(&scratch, output); /* the message goes to standard error as well */
    }
    fsi_release(&scratch, NULL);
}

static fsi_status run_point(fsi_ctx *ctx, void *data, long point)
{
    const plan *p = data;
    place at;
    fsi_case *c;
    json_t *metrics;
    FSI_TRY(place_of(ctx, p, point, &at));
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

static fsi_status read_result(fsi_ctx *ctx, const plan *p, long point, fsi_sweep_result *out)
{
    place at;
    fsi_text text = {0};
    FSI_TRY(place_of(ctx, p, point, &at));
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
    if (out->message)
        fsi_notice(ctx, "%s: %s", at.folder, out->message);
    return FSI_OK;
}

static fsi_status sum_up(fsi_ctx *ctx, plan *p, long skipped)
{
    long counts[FSI_POINT_STATES] = {0};
    FSI_NEW(ctx, p->sweep.results, p->sweep.n_points);
    for (long k = 0; k < p->sweep.n_points; k++) {
        FSI_TRY(read_result(ctx, p, k, &p->sweep.results[k]));
        counts[p->sweep.results[k].state]++;
    }
    FSI_TRY(fsi_sweep_write(ctx, p->out, p->c->name, &p->sweep));
    printf("%ld points: %ld done, %ld missed [expect], %ld failed; %ld skipped as finished "
           "before\ntable: %s/sweep.csv\nreport: %s/report.html\n",
           p->sweep.n_points, counts[FSI_POINT_DONE], counts[FSI_POINT_MISSED],
           counts[FSI_POINT_FAILED], skipped, p->out, p->out);
    if (counts[FSI_POINT_FAILED] > 0)
        return FSI_FAIL(ctx, "%s: %ld of %ld points failed; sweep.csv gives the reasons", p->out,
                        counts[FSI_POINT_FAILED], p->sweep.n_points);
    return FSI_OK;
}

static fsi_status prepare(fsi_ctx *ctx, const plan *p, long *skipped)
{
    const char *table = fsi_resolve(ctx, p->out, "sweep.csv");
    FSI_GOT(table);
    FSI_TRY(fsi_claim(ctx, table));
    for (long k = 0; k < p->sweep.n_points; k++) {
        fsi_block *mark = fsi_mark(ctx);
        place at;
        FSI_TRY(place_of(ctx, p, k, &at));
        *skipped += is_done(ctx, p, k, &at);
        fsi_release(ctx, mark);
    }
    return FSI_OK;
}

static fsi_status sweep(fsi_ctx *ctx, fsi_arguments *arguments)
{
    plan p = {.options = &arguments->options};
    fsi_case *c;
    long skipped = 0;
    int rank;
    FSI_TRY(fsi_require(ctx, p.options, OPT_VARY, "fsirom sweep"));
    FSI_TRY(fsi_sweep_parse(ctx, arguments->varied, arguments->n_varied, &p.sweep));
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], p.options, &c));
    p.c = c;
    FSI_TRY(fsi_output_folder(ctx, c, "_sweep", &p.out));
    FSI_TRY(fsi_join_ranks(ctx, &rank));
    const fsi_jobs jobs = {"the sweep", p.sweep.n_points, run_point, &p};
    const fsi_status ready = rank <= 0 ? prepare(ctx, &p, &skipped) : FSI_OK;
    if (rank >= 0) {
        ctx->threads =
            (int)fsi_int_or(p.options, OPT_THREADS, 1); /* the other cores have their ranks */
        FSI_TRY(fsi_run_on_ranks(ctx, &jobs, ready == FSI_OK));
    }
    FSI_TRY(ready);
    if (rank < 0)
        FSI_TRY(fsi_run_processes(ctx, &jobs, NULL));
    return rank <= 0 ? sum_up(ctx, &p, skipped) : FSI_OK;
}

const fsi_command fsi_sweep_command = {
    .name = "sweep",
    .usage = "CASE --vary section.key=V1,V2,... [--out DIR]",
    .summary = "Run a case over a grid of values, on all cores or under mpirun",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_VARY, OPT_OUT, OPT_STEPS, OPT_EVERY, OPT_SCHEME, OPT_FIELDS, OPT_PEERS,
                       OPT_RESUME),
    .trains = true,
    .reads_case = true,
    .run = sweep};
