#include "rom/export/export.h"
#include "cli/cli.h"
#include "rom/assessment/model_warnings.h"
#include "rom/storage/model_file.h"
#include "shared/text/files.h"

static fsi_status export_model(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT),
               *prefix = fsi_string(&arguments->options, OPT_PREFIX);
    fsi_forecaster model;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    if (!fsi_has_extension(path, ".c"))
        return FSI_REFUSE(ctx, "%s: a model is exported as C; end the name in .c", path);
    FSI_TRY(fsi_model_read(ctx, arguments->operands[0], &model));
    FSI_TRY(fsi_export_c(ctx, path, prefix, &model));
    fsi_warn_of_model(ctx, arguments->operands[0], &model);
    printf("%s: %s_start and %s_step, for %ld components in steps of %g\n", path, prefix, prefix,
           model.l, model.dt);
    return FSI_OK;
}

const fsi_command fsi_export_command = {.name = "export",
                                        .usage = "MODEL -o FILE.c",
                                        .summary =
                                            "Write a model as one C file without dependencies",
                                        .least = 1,
                                        .most = 1,
                                        .flags = FSI_FLAGS(OPT_OUTPUT, OPT_PREFIX),
                                        .run = export_model};
