#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    printf("%s: %ld samples of %ld series with %ld components\n", result.path,
           fsi_json_integer(result.facts, "samples"), fsi_json_integer(result.facts, "series"),
           fsi_json_integer(result.facts, "components"));
}

const fsi_command fsi_convert_command = {
    .job = &fsi_job_convert,
    .usage = "FILE -o FILE",
    .summary = "Convert a trajectory of any format that is read to .nc, .csv, .h5, .mat or .npz",
    .print = print};
