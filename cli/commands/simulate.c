#include "cli/pipeline/pipeline.h"

static fsi_status simulate(fsi_ctx *ctx, fsi_arguments *arguments)
{
    fsi_fom_job job = {.path = fsi_string(&arguments->options, OPT_OUTPUT)};
    const char *dot = strrchr(job.path, '.');
    fsi_case *c;
    FSI_GOT(job.fields_folder =
                fsi_format(ctx, "%.*s_flow", dot ? (int)(dot - job.path) : 0, job.path));
    if (arguments->options.has_rom && !fsi_given(&arguments->options, OPT_FLOW))
        fsi_notice(
            ctx,
            "--set: `simulate` trains nothing, so the keys of [rom] have no effect; use `run`");
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    const char *log =
        fsi_format(ctx, "%.*s.scripts.log", dot ? (int)(dot - job.path) : 0, job.path);
    FSI_GOT(log);
    FSI_TRY(fsi_case_prepare(ctx, c, log, &c));
    FSI_TRY(fsi_simulate_case(ctx, c, &job));
    printf("%s: %ld steps of %ld series in %.3g s\n", job.path, job.steps, job.series, job.seconds);
    return FSI_OK;
}

const fsi_command fsi_simulate_command = {
    .name = "simulate",
    .usage = "CASE -o FILE",
    .summary = "Run the full-order model of a case alone",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_STEPS, OPT_EVERY, OPT_SCHEME, OPT_FIELDS, OPT_RESUME),
    .reads_case = true,
    .run = simulate};
