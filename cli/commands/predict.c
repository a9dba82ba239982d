#include "cli/cli.h"
#include "rom/band.h"
#include "rom/cautions.h"
#include "rom/doubts.h"
#include "rom/model_file.h"
#include "shared/io/columns.h"
#include "shared/io/files.h"
#include "shared/io/inputs.h"
#include "shared/io/trajectory_file.h"

static fsi_status write_band(fsi_ctx *ctx, const fsi_arguments *arguments,
                             const fsi_forecaster *model, const fsi_trajectory *data,
                             fsi_forecast_plan plan)
{
    const char *path = fsi_string(&arguments->options, OPT_OUTPUT), *extension = strrchr(path, '.');
    fsi_trajectory bounds[2];
    FSI_TRY(
        fsi_forecast_band(ctx, model, data, plan, fsi_real(&arguments->options, OPT_BAND), bounds));
    for (int k = 0; k < 2; k++) {
        const char *name = fsi_format(ctx, "%.*s.%s%s", (int)(extension - path), path,
                                      k ? "upper" : "lower", extension);
        FSI_GOT(name);
        FSI_TRY(fsi_protect_inputs(ctx, arguments, name));
        FSI_TRY(fsi_trajectory_write(ctx, name, &bounds[k]));
        printf("%s: %s edge of the band\n", name, k ? "upper" : "lower");
    }
    return FSI_OK;
}

static fsi_status predict(fsi_ctx *ctx, fsi_arguments *arguments)
{
    const fsi_options *options = &arguments->options;
    const char *path = fsi_string(options, OPT_OUTPUT);
    const fsi_forecast_plan plan = {.steps = fsi_int_or(options, OPT_FORECAST_STEPS, -1),
                                    .warmup = fsi_int(options, OPT_WARMUP)};
    fsi_forecaster model;
    fsi_trajectory data, forecast;
    bool blew_up;
    FSI_TRY(fsi_require(ctx, options, OPT_FROM, "fsirom predict"));
    FSI_TRY(fsi_protect_inputs(ctx, arguments, path));
    FSI_TRY(fsi_model_read(ctx, arguments->operands[0], &model));
    if (fsi_given(options, OPT_BAND) && model.n_members == 0)
        return FSI_REFUSE(ctx,
                          "%s: has no ensemble, which --band needs; train it with --ensemble 16",
                          arguments->operands[0]);
    const fsi_input_list inputs = {
        model.input_names, model.n_inputs,
        "the model is driven by it, so add it, with a value at every time"};
    FSI_TRY(fsi_read_with_inputs(ctx, fsi_string(options, OPT_FROM), options, &inputs, &data));
    FSI_TRY(fsi_match_columns(ctx, model.names, model.l, &data));
    FSI_TRY(fsi_trajectory_check_path(ctx, path, data.n_series));
    FSI_TRY(fsi_forecast(ctx, &model, &data, plan, &forecast, &blew_up));
    forecast.train_steps = /* the samples that it has seen, in training or in the warm-up */
        fsi_max(fsi_are_training_data(&model, &data, &forecast) ? model.train_steps : 0,
                plan.warmup - 1);
    FSI_TRY(fsi_trajectory_write(ctx, path, &forecast));
    fsi_warn_of_model(ctx, arguments->operands[0], &model);
    fsi_warn_of_forecast(ctx, data.path, &model, &data, plan, &forecast);
    if (blew_up)
        return FSI_FAIL(ctx,
                        "%s: the forecast blew up, and is missing from there on in %s; `fsirom "
                        "info` says whether the model is stable",
                        arguments->operands[0], path);
    printf("%s: %ld samples of %ld series\n", path, forecast.n_times, forecast.n_series);
    return fsi_given(options, OPT_BAND) ? write_band(ctx, arguments, &model, &data, plan) : FSI_OK;
}

const fsi_command fsi_predict_command = {
    .name = "predict",
    .usage = "MODEL --from DATA -o FILE",
    .summary = "Forecast with a model from the first sample of some data",
    .least = 1,
    .most = 1,
    .flags = FSI_FLAGS(OPT_OUTPUT, OPT_FROM, OPT_FORECAST_STEPS, OPT_WARMUP, OPT_BAND),
    .reads_data = true,
    .run = predict};
