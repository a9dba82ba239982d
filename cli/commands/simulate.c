#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    printf("%s: %ld steps of %ld series in %.3g s\n", result.path,
           fsi_json_integer(result.facts, "steps"), fsi_json_integer(result.facts, "series"),
           fsi_json_figure(result.facts, "seconds"));
}

const fsi_command fsi_simulate_command = {.job = &fsi_job_simulate,
                                          .usage = "CASE -o FILE",
                                          .summary = "Run the full-order model of a case alone",
                                          .print = print};
