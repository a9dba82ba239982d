#include "cli/commands/command.h"
#include "cli/terminal/print.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    fsi_print(ctx, result.facts, fsi_on(&arguments->options, OPT_JSON));
}

const fsi_command fsi_info_command = {
    .job = &fsi_job_info,
    .usage = "FILE",
    .summary = "What a file holds and how it was made; for a model, its stability certificate",
    .print = print};
