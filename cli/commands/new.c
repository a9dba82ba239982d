#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx;
    printf("%s: a copy of %s; edit it, then: fsirom run %s\n", result.path,
           fsi_json_string(result.facts, "original"), arguments->operands[0]);
}

const fsi_command fsi_new_command = {
    .job = &fsi_job_new,
    .usage = "DIR --from CASE",
    .summary = "Start a case of your own from a shipped one, with its keys explained",
    .print = print};
