#include "cli/commands/command.h"
#include "cli/terminal/print.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    fsi_print(ctx, result.facts, fsi_on(&arguments->options, OPT_JSON));
}

const fsi_command fsi_compare_command = {.job = &fsi_job_compare,
                                         .usage = "REFERENCE FORECAST",
                                         .summary =
                                             "Errors between two trajectories, matched by time",
                                         .print = print};
