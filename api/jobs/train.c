/* A reduced model from files. The result has the figures of `info`, and those of the training. */
#include "api/jobs/job.h"
#include "api/models/description.h"
#include "api/models/training.h"
#include "rom/training/runs.h"
#include "shared/text/files.h"

#include <unistd.h>

static fsi_status give_result(fsi_ctx *ctx, const fsi_arguments *arguments,
                              const fsi_forecaster *model, double seconds)
{
    fsi_certificate certificate;
    json_t *facts;
    FSI_TRY(fsi_certify(ctx, &model->dynamics, &certificate));
    FSI_TRY(fsi_json_new(ctx, &facts));
    fsi_describe_model(ctx, model, &certificate, facts);
    fsi_describe_training(ctx, model, facts);
    fsi_json_number(facts, "seconds", seconds);
    if (ctx->cause == FSI_OUT_OF_MEMORY)
        return FSI_FAILED;
    fsi_give_result(
        ctx, arguments,
        (fsi_result){.path = fsi_string(&arguments->options, OPT_OUTPUT), .facts = facts});
    return FSI_OK;
}

static fsi_status train(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    const char *path = fsi_string(options, OPT_OUTPUT),
               *case_name = fsi_given(options, OPT_CASE_FOLDER)
                                ? fsi_string(options, OPT_CASE_FOLDER)
                                : NULL;
    fsi_train_job job;
    fsi_forecaster model;
    double seconds;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    if (!fsi_has_extension(path, ".h5") && !fsi_has_extension(path, ".hdf5"))
        return FSI_REFUSE(ctx, "%s: a model is an HDF5 file; end its name in .h5", path);
    FSI_TRY(fsi_set_up_training(ctx, case_name, options, &job));
    job.resume = fsi_on(options, OPT_RESUME);
    FSI_GOT(job.checkpoint = fsi_companion(ctx, path, "checkpoint"));
    FSI_TRY(fsi_read_training_files(ctx, arguments->operands, arguments->n_operands, &job));
    FSI_TRY(fsi_claim(ctx, path));
    FSI_TRY(fsi_train(ctx, &job, &model, &seconds));
    FSI_TRY(fsi_model_write(ctx, path, &model));
    if (!model.origin.by_adam)
        unlink(job.checkpoint);
    FSI_TRY(give_result(ctx, arguments, &model, seconds));
    fsi_warn_of_training(ctx, arguments->operands[0], &model);
    return FSI_OK;
}

const fsi_job_spec fsi_job_train = {
    .name = "train",
    .least_operands = 1,
    .most_operands = 1000000,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_CASE_FOLDER, OPT_PARAMETER, OPT_RESUME),
    .reads_data = true,
    .trains = true,
    .run = train};
