#include "cli/commands/command.h"

#include <string.h>

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    if (strcmp(result.kind, "case") == 0)
        printf("%-32s %s\n", fsi_json_string(result.facts, "name"),
               fsi_json_string(result.facts, "outcome"));
    else
        printf("report: %s\n", result.path);
}

const fsi_command fsi_paper_command = {
    .job = &fsi_job_paper,
    .usage = "[--out DIR]",
    .summary = "Run every experiment of the paper and write DIR/index.html",
    .print = print};
