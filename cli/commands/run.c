#include "api/cases/folders.h"
#include "api/run/stages.h"
#include "cli/cli.h"
#include "shared/text/files.h"

static fsi_status run(fsi_ctx *ctx, fsi_arguments *arguments)
{
    static const char *const shown[] = {"simulation", "bodies", "errors", "trivial"};
    fsi_case *c;
    const char *folder;
    json_t *metrics = NULL, *summary;
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    FSI_TRY(fsi_output_folder(ctx, c, "", &folder));
    const fsi_status status =
        fsi_run_case(ctx, c, (fsi_run){folder, FSI_RUN_ALONE, fsi_print_body}, &metrics);
    if (status != FSI_OK && json_array_size(fsi_json_at(metrics, "failures")) == 0)
        return status;
    FSI_TRY(fsi_json_new(ctx, &summary));
    json_object_clear(summary);
    for (long k = 0; k < FSI_COUNT(shown); k++)
        json_object_set(summary, shown[k], fsi_json_at(metrics, shown[k]));
    fsi_print(ctx, summary, false);
    printf("report: %s/report.html\n", folder);
    return status;
}

const fsi_command fsi_run_command = {
    .name = "run",
    .usage = "CASE [--out DIR]",
    .summary =
        "Simulate a case folder, train its reduced model if it has [rom], and write a report",
    .least = 1,
    .most = 1,
    .flags =
        FSI_FLAGS(OPT_OUT, OPT_STEPS, OPT_EVERY, OPT_SCHEME, OPT_FIELDS, OPT_PEERS, OPT_RESUME),
    .trains = true,
    .reads_case = true,
    .run = run};
