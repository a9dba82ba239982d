#include "cli/commands/command.h"
#include "cli/terminal/console.h"
#include "cli/terminal/print.h"

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)arguments;
    static const char *const shown[] = {"simulation", "bodies", "errors", "trivial"};
    fsi_console_clear(ctx->listener);
    for (long k = 0; k < FSI_COUNT(shown); k++)
        if (fsi_json_at(result.facts, shown[k]))
            fsi_print_member(shown[k], fsi_json_at(result.facts, shown[k]));
    printf("report: %s/report.html\n", result.path);
}

const fsi_command fsi_run_command = {
    .job = &fsi_job_run,
    .usage = "CASE [--out DIR]",
    .summary =
        "Simulate a case folder, train its reduced model if it has [rom], and write a report",
    .print = print};
