#include "cli/pipeline/pipeline.h"

#include <unistd.h>

static void print_summary(const char *path, const fsi_forecaster *model,
                          const fsi_certificate *certificate, const fsi_train_summary *summary)
{
    const char *unit = summary->is_scaled ? "RMS, in standard deviations of the columns" : "RMS";
    printf("%s: %s; latent size %ld; trained in %.3g s\nstability: %s\ntraining error (%s): %.4g\n",
           path, model->description, model->p, summary->seconds, certificate->statement, unit,
           summary->training_error);
    if (isnan(model->held_back))
        puts("held-back error: none, since Adam trains on every sample; `fsirom compare` sets a "
             "forecast beside hold-last");
    else
        printf("held-back error (last quarter of each series): %.4g, against %.4g for hold-last\n",
               model->held_back, model->held_back_hold_last);
}

static fsi_status train(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_case *c = NULL;
    fsi_forecaster model;
    fsi_train_summary summary;
    fsi_certificate certificate;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    if (!fsi_has_extension(path, ".h5") && !fsi_has_extension(path, ".hdf5"))
        return FSI_REFUSE(ctx, "%s: a model is an HDF5 file; end its name in .h5", path);
    if (fsi_given(&arguments->options, OPT_CASE_FOLDER))
        FSI_TRY(fsi_open_case(ctx, fsi_string(&arguments->options, OPT_CASE_FOLDER),
                              &arguments->options, &c));
    fsi_train_job job = {.options = c ? &c->options : &arguments->options,
                         .resume = fsi_on(&arguments->options, OPT_RESUME)};
    FSI_GOT(job.checkpoint = fsi_companion(ctx, path, "checkpoint"));
    FSI_TRY(fsi_case_force(ctx, c, job.options, &job.force));
    FSI_TRY(fsi_read_training_files(ctx, arguments->operands, arguments->n_operands, &job));
    FSI_TRY(fsi_claim(ctx, path));
    FSI_TRY(fsi_train(ctx, &job, &model, &summary));
    FSI_TRY(fsi_model_write(ctx, path, &model));
    if (!summary.can_go_on)
        unlink(job.checkpoint);
    FSI_TRY(fsi_certify(ctx, &model, &certificate));
    print_summary(path, &model, &certificate, &summary);
    fsi_warn_of_model(ctx, job.files->path, &model, &summary);
    return FSI_OK;
}

const fsi_command fsi_train_command = {.name = "train",
                                       .usage = "DATA... -o MODEL",
                                       .summary =
                                           "Train a reduced model on one or more trajectory files",
                                       .least = 1,
                                       .most = 1000000,
                                       .flags = FSI_FLAGS(OPT_OUTPUT, OPT_CASE_FOLDER, OPT_RESUME),
                                       .reads_data = true,
                                       .trains = true,
                                       .run = train};
