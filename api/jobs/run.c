/* A whole case. The result is its folder and its metrics, also if it blew up or missed [expect]. */
#include "api/cases/folders.h"
#include "api/jobs/job.h"
#include "api/run/stages.h"

static fsi_status run(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    fsi_case *c;
    const char *folder;
    json_t *metrics = NULL;
    FSI_TRY(fsi_open_case(ctx, arguments->operands[0], &arguments->options, &c));
    FSI_TRY(fsi_output_folder(ctx, c, "", &folder));
    const fsi_status status = fsi_run_case(
        ctx, c, (fsi_run){folder, FSI_RUN_ALONE, arguments->front_end->on_body}, &metrics);
    if (status == FSI_OK || json_array_size(fsi_json_at(metrics, "failures")) > 0)
        fsi_give_result(ctx, arguments, (fsi_result){.path = folder, .facts = metrics});
    return status;
}

const fsi_job_spec fsi_job_run = {.name = "run",
                                  .least_operands = 1,
                                  .most_operands = 1,
                                  .flags = FSI_FLAGS(OPT_OUT, OPT_STEPS, OPT_EVERY, OPT_SCHEME,
                                                     OPT_FIELDS, OPT_PEERS, OPT_RESUME),
                                  .trains = true,
                                  .reads_case = true,
                                  .run = run};
