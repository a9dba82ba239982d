/* A trajectory file in another format. */
#include "api/jobs/job.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

static fsi_status convert(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_trajectory data;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_trajectory_read(ctx, arguments->operands[0], &arguments->options, &data));
    if (data.first_nan && fsi_is(&arguments->options, OPT_MISSING, "refuse"))
        return FSI_REFUSE(ctx, "%s: a value is NaN; correct the file, or drop --missing refuse",
                          data.first_nan);
    FSI_TRY(fsi_trajectory_write(ctx, path, &data));
    if (data.n_inputs > 0 && (fsi_has_extension(path, ".csv") || fsi_has_extension(path, ".mat") ||
                              fsi_has_extension(path, ".npz")))
        fsi_notice(ctx, "%s: holds the positions alone; write .nc or .h5 to keep the drive", path);
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "samples", data.n_times);
    fsi_json_count(facts, "series", data.n_series);
    fsi_json_count(facts, "components", data.n_dof);
    fsi_give_result(ctx, arguments, (fsi_result){.path = path, .facts = facts});
    return FSI_OK;
}

const fsi_job_spec fsi_job_convert = {.name = "convert",
                                      .least_operands = 1,
                                      .most_operands = 1,
                                      .flags = FSI_FLAGS(OPT_OUTPUT),
                                      .reads_data = true,
                                      .run = convert};
