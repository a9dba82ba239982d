#include "api/cases/folders.h"
#include "cli/cli.h"
#include "rom/assessment/model_warnings.h"
#include "rom/storage/model_file.h"
#include "shared/text/files.h"

#include "rom/parameters/survey.h"
#include "rom/training/runs.h"
#include <string.h>

#include <unistd.h>

/* Columns of very different size are also shown one by one, since the largest hides the others. */
static void print_error(const char *label, fsi_error_size error, bool by_column)
{
    printf("%s: %.3g%% normalised", label, 100 * error.normalised);
    if (by_column)
        printf(" (%.3g%% column by column)", 100 * error.by_column);
    printf(", RMS %.4g\n", error.rms);
}

static void print_behaviour(const fsi_forecaster *model)
{
    const fsi_assessment *found = &model->assessment;
    const fsi_cycle data = found->cycle, ours = found->forecast_cycle;
    printf("behaviour: %s", found->behaviour);
    for (long j = 0; j < model->n_inputs; j++)
        printf("%s%s", j ? ", " : " by ", model->input_names[j]);
    putchar('\n');
    if (isnan(data.period))
        return;
    printf("cycle of %s: period %.6g and amplitude %.4g in the data; ",
           model->names[data.component], data.period, data.amplitude);
    if (isnan(ours.period))
        puts("the model has none");
    else
        printf("%.6g (%+.2g%%) and %.4g (%+.2g%%) in the model\n", ours.period,
               100 * (ours.period / data.period - 1), ours.amplitude,
               100 * (ours.amplitude / data.amplitude - 1));
}

static void print_summary(const char *path, const fsi_forecaster *model,
                          const fsi_certificate *certificate, double seconds)
{
    const fsi_assessment *found = &model->assessment;
    printf("%s: %s; latent size %ld; trained in %.3g s\nstability: %s\n", path, model->description,
           model->p, seconds, certificate->statement);
    print_behaviour(model);
    print_error("training error", found->training, found->is_by_column);
    if (isnan(found->held_back.rms)) {
        puts("held-back error: none, since Adam trains on every sample; `fsirom compare` sets a "
             "forecast beside the trivial ones and hold-last");
        return;
    }
    print_error("held-back error (last quarter of each series, by a fit without it)",
                found->held_back, found->is_by_column);
    printf("best trivial forecast there (the %s): %.3g%%; hold-last: %.3g%%\n", found->trivial_name,
           100 * found->trivial.normalised, 100 * found->hold_last.normalised);
}

static void print_share(const char *label, double share)
{
    if (!isnan(share))
        printf("; %s %.3g%%", label, 100 * share);
}

static fsi_status print_variation(fsi_ctx *ctx, const fsi_forecaster *model)
{
    const fsi_unseen_errors *unseen = &model->unseen;
    const char *next = fsi_next_run(ctx, model);
    FSI_GOT(next);
    if (model->flow_size > 0)
        printf("training error of the flow: %.3g%% normalised\n", 100 * model->flow_error);
    for (long j = 0; j < model->varied.count; j++) {
        double range[2];
        fsi_value_range(&model->varied, j, range);
        if (range[1] > range[0])
            printf("parameter %s: trained from %g to %g\n", model->varied.names[j], range[0],
                   range[1]);
    }
    if (unseen->runs > 0) {
        printf("error at unseen values (%.0f runs left out in turn): %.3g%% normalised%s",
               unseen->runs, 100 * unseen->normalised,
               model->travels ? ", about the centroid" : "");
        print_share("period", unseen->period);
        print_share("amplitude", unseen->amplitude);
        print_share("distance", unseen->distance);
        printf("\nplain interpolation between runs there: %.3g%% normalised\n",
               100 * unseen->interpolated);
    }
    if (*next)
        printf("most worth simulating next: %s\n", next);
    return FSI_OK;
}

static fsi_status train(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT);
    fsi_case *c = NULL;
    fsi_forecaster model;
    double seconds;
    fsi_certificate certificate;
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    if (!fsi_has_extension(path, ".h5") && !fsi_has_extension(path, ".hdf5"))
        return FSI_REFUSE(ctx, "%s: a model is an HDF5 file; end its name in .h5", path);
    if (fsi_given(&arguments->options, OPT_CASE_FOLDER))
        FSI_TRY(fsi_open_case(ctx, fsi_string(&arguments->options, OPT_CASE_FOLDER),
                              &arguments->options, &c));
    if (c)
        FSI_TRY(fsi_case_prepare(ctx, c, NULL, &c));
    fsi_train_job job = {.options = c ? &c->options : &arguments->options,
                         .resume = fsi_on(&arguments->options, OPT_RESUME)};
    FSI_GOT(job.checkpoint = fsi_companion(ctx, path, "checkpoint"));
    FSI_TRY(fsi_case_force(ctx, c, job.options, &job.force));
    FSI_TRY(fsi_read_training_files(ctx, arguments->operands, arguments->n_operands, &job));
    FSI_TRY(fsi_claim(ctx, path));
    FSI_TRY(fsi_train(ctx, &job, &model, &seconds));
    FSI_TRY(fsi_model_write(ctx, path, &model));
    if (!model.by_adam)
        unlink(job.checkpoint);
    FSI_TRY(fsi_certify(ctx, &model, &certificate));
    print_summary(path, &model, &certificate, seconds);
    FSI_TRY(print_variation(ctx, &model));
    fsi_warn_of_model(ctx, arguments->operands[0], &model);
    fsi_warn_of_regimes(ctx, arguments->operands[0], &model, NULL);
    return FSI_OK;
}

const fsi_command fsi_train_command = {
    .name = "train",
    .usage = "DATA... -o MODEL",
    .summary = "Train a reduced model on trajectory files, or on the folder of a sweep",
    .least = 1,
    .most = 1000000,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_CASE_FOLDER, OPT_PARAMETER, OPT_RESUME),
    .reads_data = true,
    .trains = true,
    .run = train};
