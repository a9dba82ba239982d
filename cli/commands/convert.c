#include "cli/cli.h"
#include "shared/io/trajectory_file.h"
#include "shared/text/files.h"

static fsi_status convert(fsi_ctx *ctx, fsi_arguments *arguments)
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
    printf("%s: %ld samples of %ld series with %ld components\n", path, data.n_times, data.n_series,
           data.n_dof);
    return FSI_OK;
}

const fsi_command fsi_convert_command = {
    .name = "convert",
    .usage = "FILE -o FILE",
    .summary = "Convert a trajectory of any format that is read to .nc, .csv, .h5, .mat or .npz",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT),
    .reads_data = true,
    .run = convert};
