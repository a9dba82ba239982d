/* A model as one C file. */
#include "rom/export/export.h"
#include "api/jobs/job.h"
#include "rom/assessment/model_warnings.h"
#include "rom/storage/model_file.h"
#include "shared/text/files.h"

static fsi_status export_model(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT),
               *prefix = fsi_string(&arguments->options, OPT_PREFIX);
    fsi_forecaster model;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    if (!fsi_has_extension(path, ".c"))
        return FSI_REFUSE(ctx, "%s: a model is exported as C; end the name in .c", path);
    FSI_TRY(fsi_model_read(ctx, arguments->operands[0], &model));
    FSI_TRY(fsi_export_c(ctx, path, prefix, &model.dynamics));
    fsi_warn_of_model(ctx, arguments->operands[0], &model);
    json_t *facts;
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_json_count(facts, "components", model.dynamics.l);
    fsi_json_number(facts, "dt", model.dynamics.dt);
    fsi_give_result(ctx, arguments, (fsi_result){.path = path, .facts = facts});
    return FSI_OK;
}

const fsi_job_spec fsi_job_export = {.name = "export",
                                     .least_operands = 1,
                                     .most_operands = 1,
                                     .flags = FSI_FLAGS(OPT_OUTPUT, OPT_PREFIX),
                                     .run = export_model};
