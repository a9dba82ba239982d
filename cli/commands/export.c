#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx;
    const char *prefix = fsi_string(&arguments->options, OPT_PREFIX);
    printf("%s: %s_start and %s_step, for %ld components in steps of %g\n", result.path, prefix,
           prefix, fsi_json_integer(result.facts, "components"),
           fsi_json_figure(result.facts, "dt"));
}

const fsi_command fsi_export_command = {.job = &fsi_job_export,
                                        .usage = "MODEL -o FILE.c",
                                        .summary =
                                            "Write a model as one C file without dependencies",
                                        .print = print};
