#include "cli/commands/command.h"

#include <math.h>

static double percent(const json_t *model, const char *name)
{
    return 100 * fsi_json_figure(model, name);
}

static void print_behaviour(const json_t *model)
{
    const json_t *inputs = fsi_json_at(model, "inputs");
    printf("behaviour: %s", fsi_json_string(model, "behaviour"));
    for (size_t j = 0; j < json_array_size(inputs); j++)
        printf("%s%s", j ? ", " : " by ", json_string_value(json_array_get(inputs, j)));
    putchar('\n');
}

static void print_cycle(const json_t *model)
{
    const double period = fsi_json_figure(model, "period"),
                 amplitude = fsi_json_figure(model, "amplitude"),
                 data_period = fsi_json_figure(model, "data_cycle.period"),
                 data_amplitude = fsi_json_figure(model, "data_cycle.amplitude");
    if (isnan(data_period))
        return;
    printf("cycle of %s: period %.6g and amplitude %.4g in the data; ",
           fsi_json_string(model, "data_cycle.component"), data_period, data_amplitude);
    if (isnan(period))
        puts("the model has none");
    else
        printf("%.6g (%+.2g%%) and %.4g (%+.2g%%) in the model\n", period,
               100 * (period / data_period - 1), amplitude, 100 * (amplitude / data_amplitude - 1));
}

/* Columns of very different size are also shown one by one, since the largest hides the others. */
static void print_error(const char *label, double normalised, double by_column, double rms)
{
    printf("%s: %.3g%% normalised", label, normalised);
    if (!isnan(by_column))
        printf(" (%.3g%% column by column)", by_column);
    printf(", RMS %.4g\n", rms);
}

static void print_errors(const json_t *model)
{
    print_error("training error", percent(model, "training_normalised"),
                percent(model, "training_by_column"), fsi_json_figure(model, "training_error"));
    if (fsi_json_at(model, "held_back_error")) {
        print_error("held-back error (last quarter of each series, by a fit without it)",
                    percent(model, "held_back_normalised"), percent(model, "held_back_by_column"),
                    fsi_json_figure(model, "held_back_error"));
        printf("best trivial forecast there (the %s): %.3g%%; hold-last: %.3g%%\n",
               fsi_json_string(model, "trivial_forecast"), percent(model, "trivial_normalised"),
               percent(model, "hold_last_normalised"));
    } else {
        puts("held-back error: none, since Adam trains on every sample; `fsirom compare` sets a "
             "forecast beside the trivial ones and hold-last");
    }
    if (fsi_json_at(model, "flow_training_normalised"))
        printf("training error of the flow: %.3g%% normalised\n",
               percent(model, "flow_training_normalised"));
}

static void print_parameters(const json_t *model)
{
    const char *name;
    json_t *range;
    json_object_foreach(fsi_json_at(model, "parameters"), name, range)
    {
        const double least = json_number_value(json_array_get(range, 0)),
                     most = json_number_value(json_array_get(range, 1));
        if (most > least)
            printf("parameter %s: trained from %g to %g\n", name, least, most);
    }
}

static void print_unseen_errors(const json_t *model)
{
    static const char *const measures[] = {"period", "amplitude", "distance"};
    const json_t *unseen = fsi_json_at(model, "unseen");
    if (!unseen)
        return;
    printf("error at unseen values (%ld runs left out in turn): %.3g%% normalised%s",
           fsi_json_integer(unseen, "runs"), percent(unseen, "normalised"),
           json_is_true(fsi_json_at(model, "travels")) ? ", about the centroid" : "");
    for (long k = 0; k < FSI_COUNT(measures); k++)
        if (fsi_json_at(unseen, measures[k]))
            printf("; %s %.3g%%", measures[k], percent(unseen, measures[k]));
    printf("\nplain interpolation between runs there: %.3g%% normalised\n",
           percent(unseen, "interpolation_normalised"));
}

static void print(fsi_ctx *ctx, const fsi_arguments *arguments, fsi_result result)
{
    (void)ctx, (void)arguments;
    const json_t *model = result.facts;
    printf("%s: %s; latent size %ld; trained in %.3g s\nstability: %s\n", result.path,
           fsi_json_string(model, "description"), fsi_json_integer(model, "latent"),
           fsi_json_figure(model, "seconds"), fsi_json_string(model, "stability"));
    print_behaviour(model);
    print_cycle(model);
    print_errors(model);
    print_parameters(model);
    print_unseen_errors(model);
    if (fsi_json_at(model, "simulate_next"))
        printf("most worth simulating next: %s\n", fsi_json_string(model, "simulate_next"));
}

const fsi_command fsi_train_command = {
    .job = &fsi_job_train,
    .usage = "DATA... -o MODEL",
    .summary = "Train a reduced model on trajectory files, or on the folder of a sweep",
    .print = print};
