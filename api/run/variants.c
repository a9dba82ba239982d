#include "api/run/variants.h"

#include "api/models/description.h"
#include "rom/forecast/forecast.h"
#include "shared/io/trajectory_file.h"

/* A forecast is timed this many times, if it takes less than this many seconds. */
enum { TIMINGS = 3 };
static const double brief = 0.1;

/* What the user asks of our model is not asked of the others. */
static fsi_status options_of(fsi_ctx *ctx, const fsi_study *s, const fsi_variant *v,
                             fsi_options **out)
{
    static const fsi_option ours_alone[] = {
        OPT_LATENT, OPT_COUPLING,   OPT_LEAK,          OPT_DAMPING,  OPT_RECIPE, OPT_METHOD,
        OPT_CELL,   OPT_ITERATIONS, OPT_LEARNING_RATE, OPT_ENSEMBLE, OPT_READOUT};
    fsi_options *defaults;
    FSI_NEW(ctx, *out, 1);
    FSI_NEW(ctx, defaults, 1);
    FSI_TRY(fsi_options_init(ctx, defaults));
    FSI_TRY(fsi_options_copy(ctx, &s->c->options, *out));
    for (long k = 0; v->name && k < FSI_COUNT(ours_alone); k++)
        (*out)->values[ours_alone[k]] = defaults->values[ours_alone[k]];
    for (long k = 0; k < FSI_COUNT(v->overrides) && v->overrides[k]; k++)
        FSI_TRY(fsi_option_assign(ctx, *out, v->overrides[k]));
    return FSI_OK;
}

fsi_status fsi_train_variant(fsi_ctx *ctx, const fsi_study *s, const fsi_variant *v,
                             fsi_entrant *out)
{
    fsi_train_job job = s->job;
    fsi_options *options;
    double seconds;
    FSI_TRY(options_of(ctx, s, v, &options));
    job.options = options;
    job.has_flow = job.has_flow && !v->name;
    job.checkpoint = v->name ? NULL : job.checkpoint;
    FSI_TRY(fsi_train(ctx, &job, &out->model, &seconds));
    FSI_TRY(fsi_certify(ctx, &out->model, &out->certificate));
    const fsi_spectrum *spectrum = &out->certificate.continuous;
    out->contender = (fsi_contender){.label = v->label,
                                     .style = v->style,
                                     .losses = out->model.losses,
                                     .seconds = seconds,
                                     .by_adam = out->model.by_adam,
                                     .is_peer = v->name && !fsi_is(options, OPT_METHOD, "stable"),
                                     .n_eigenvalues = spectrum->count,
                                     .re = spectrum->re,
                                     .im = spectrum->im};
    return FSI_OK;
}

fsi_status fsi_test_entrant(fsi_ctx *ctx, const fsi_study *s, fsi_entrant *entry)
{
    fsi_block *mark = fsi_mark(ctx);
    bool blew_up;
    entry->forecast_seconds = INFINITY;
    for (int k = 0; k < TIMINGS && (k == 0 || entry->forecast_seconds < brief); k++) {
        fsi_release(ctx, mark);
        const double started = fsi_seconds();
        FSI_TRY(fsi_forecast(ctx, &entry->model, s->data, (fsi_forecast_plan){.steps = -1},
                             &entry->forecast, &blew_up));
        entry->forecast_seconds = fmin(entry->forecast_seconds, fsi_seconds() - started);
    }
    entry->forecast.train_steps = entry->model.train_steps;
    const fsi_split *split = &s->split;
    const fsi_trajectory reference =
                             fsi_trajectory_series(s->data, split->first_test, split->n_test),
                         tested = fsi_trajectory_series(&entry->forecast, split->first_test,
                                                        split->n_test);
    fsi_comparison *comparison = &entry->contender.comparison;
    FSI_TRY(fsi_compare(ctx, &reference, &tested, comparison));
    comparison->has_no_test_range = comparison->has_no_test_range && split->first_test == 0;
    return FSI_OK;
}

static fsi_status save_results(fsi_ctx *ctx, const fsi_study *s, const fsi_variant *v,
                               const fsi_entrant *entry)
{
    const char *suffix = v->name ? fsi_format(ctx, "_%s", v->name) : "";
    FSI_GOT(suffix);
    const char *model_path = fsi_format(ctx, "%s/model%s.h5", s->folder, suffix),
               *forecast_path = fsi_format(ctx, "%s/rom%s.nc", s->folder, suffix);
    FSI_GOT(model_path && forecast_path);
    FSI_TRY(fsi_model_write(ctx, model_path, &entry->model));
    return fsi_trajectory_write(ctx, forecast_path, &entry->forecast);
}

fsi_status fsi_run_variant(fsi_ctx *ctx, const fsi_study *s, const fsi_variant *v, fsi_entrant *out)
{
    const fsi_comparison *comparison = &out->contender.comparison;
    const char *timing = v->name ? fsi_format(ctx, "%s_training", v->name) : "training";
    FSI_GOT(timing);
    FSI_TRY(fsi_train_variant(ctx, s, v, out));
    FSI_TRY(fsi_test_entrant(ctx, s, out));
    FSI_TRY(save_results(ctx, s, v, out));
    s->report->contenders[s->report->n_contenders++] = out->contender;
    json_t *part = v->name ? fsi_json_child(s->metrics, v->name) : s->metrics;
    json_object_set_new(part, comparison->has_no_test_range ? "training_errors" : "errors",
                        fsi_errors_json(&comparison->errors, comparison->last_trained));
    fsi_describe_model(ctx, &out->model, &out->certificate, fsi_json_child(part, "model"));
    fsi_json_number(fsi_json_child(s->metrics, "timing"), timing, out->contender.seconds);
    return FSI_OK;
}
