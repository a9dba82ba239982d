/* The full-order model of a case alone. */
#include "api/cases/folders.h"
#include "api/jobs/job.h"
#include "api/simulation/full_order.h"
#include "shared/text/files.h"

#include <string.h>

static fsi_status take_history_path(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job)
{
    job->history_path = fsi_string(&c->options, OPT_HISTORY);
    if (!fsi_is(&c->options, OPT_MODEL, "ib"))
        return FSI_REFUSE(ctx,
                          "--history: an exact model has no bodies in a flow; leave the flag out");
    if (!fsi_has_extension(job->history_path, ".csv") || strcmp(job->history_path, job->path) == 0)
        return FSI_REFUSE(
            ctx,
            "%s: a history is a CSV file of its own; give --history another name that ends in .csv",
            job->history_path);
    FSI_EACH_BODY_SECTION (body, &c->options) {
        const char *outline =
            fsi_resolve(ctx, c->folder, fsi_string(&body->keys, OPT_BODY_OUTLINE));
        FSI_GOT(outline);
        FSI_TRY(fsi_protect_input(ctx, outline, job->history_path));
    }
    return FSI_OK;
}

static fsi_status simulate(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    fsi_fom_job job = {.path = fsi_string(&arguments->options, OPT_OUTPUT),
                       .on_body = arguments->front_end->on_body};
    const char *dot = strrchr(job.path, '.');
    const int stem = dot ? (int)(dot - job.path) : 0;
    fsi_case *c;
    FSI_GOT(job.fields_folder = fsi_format(ctx, "%.*s_flow", stem, job.path));
    if (arguments->options.has_rom && !fsi_given(&arguments->options, OPT_FLOW))
        fsi_notice(
            ctx,
            "--set: `simulate` trains nothing, so the keys of [rom] have no effect; use `run`");
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    const char *log = fsi_format(ctx, "%.*s.scripts.log", stem, job.path);
    FSI_GOT(log);
    FSI_TRY(fsi_case_prepare(ctx, c, log, &c));
    if (fsi_given(&c->options, OPT_HISTORY))
        FSI_TRY(take_history_path(ctx, c, &job));
    FSI_TRY(fsi_simulate_case(ctx, c, &job));
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "steps", job.steps);
    fsi_json_count(facts, "series", job.series);
    fsi_json_number(facts, "seconds", job.seconds);
    fsi_give_result(ctx, arguments, (fsi_result){.path = job.path, .facts = facts});
    return FSI_OK;
}

const fsi_job_spec fsi_job_simulate = {.name = "simulate",
                                       .least_operands = 1,
                                       .most_operands = 1,
                                       .flags =
                                           FSI_FLAGS(OPT_OUTPUT, OPT_STEPS, OPT_EVERY, OPT_SCHEME,
                                                     OPT_FIELDS, OPT_HISTORY, OPT_RESUME),
                                       .reads_case = true,
                                       .run = simulate};
