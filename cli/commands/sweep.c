#include "cli/commands/command.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    printf(
        "%ld points: %ld done, %ld missed [expect], %ld failed; %ld skipped as finished before\n",
        fsi_json_integer(result.facts, "points"), fsi_json_integer(result.facts, "done"),
        fsi_json_integer(result.facts, "missed"), fsi_json_integer(result.facts, "failed"),
        fsi_json_integer(result.facts, "skipped"));
    printf("table: %s/sweep.csv\nreport: %s/report.html\n", result.path, result.path);
}

const fsi_command fsi_sweep_command = {
    .job = &fsi_job_sweep,
    .usage = "CASE --vary section.key=V1,V2,... [--out DIR]",
    .summary = "Run a case over a grid of values, on all cores or under mpirun",
    .print = print};
