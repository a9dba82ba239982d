#include "cli/commands/command.h"

#include <string.h>

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    if (strcmp(result.kind, "forecast") == 0)
        printf("%s: %ld samples of %ld series\n", result.path,
               fsi_json_integer(result.facts, "samples"), fsi_json_integer(result.facts, "series"));
    else if (strcmp(result.kind, "flow") == 0)
        printf("%s: its flow\n", result.path);
    else if (strcmp(result.kind, "table") == 0)
        printf("%s: the response of %s at %ld values of %s\n", result.path,
               fsi_json_string(result.facts, "component"), fsi_json_integer(result.facts, "values"),
               fsi_json_string(result.facts, "parameter"));
    else if (strcmp(result.kind, "plot") == 0)
        printf("plot: %s\n", result.path);
    else
        printf("%s: %s edge of the band\n", result.path, result.kind);
}

const fsi_command fsi_predict_command = {
    .job = &fsi_job_predict,
    .usage = "MODEL [--from DATA] [--parameter NAME=V] -o FILE",
    .summary = "Forecast with a model, from the first sample of some data or at given parameters",
    .print = print};
