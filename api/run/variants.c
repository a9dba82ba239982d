#include "api/run/variants.h"

#include "api/models/description.h"
#include "shared/io/trajectory_file.h"

/* A brief forecast is timed several times, and the shortest counts. */
enum { TIMINGS = 3 };
static const double brief_seconds = 0.1;

/* What the user asks of the main model is not asked of the others. */
static fsi_status options_of(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                             fsi_options **out)
{
    static const fsi_option main_model_keys[] = {
        OPT_LATENT, OPT_COUPLING,   OPT_LEAK,          OPT_DAMPING,  OPT_RECIPE, OPT_METHOD,
        OPT_CELL,   OPT_ITERATIONS, OPT_LEARNING_RATE, OPT_ENSEMBLE, OPT_READOUT};
    fsi_options *defaults;
    FSI_NEW(ctx, *out, 1);
    FSI_NEW(ctx, defaults, 1);
    FSI_TRY(fsi_options_init(ctx, defaults));
    FSI_TRY(fsi_options_copy(ctx, &s->c->options, *out));
    for (long k = 0; v->name && k < FSI_COUNT(main_model_keys); k++)
        (*out)->values[main_model_keys[k]] = defaults->values[main_model_keys[k]];
    for (long k = 0; k < FSI_COUNT(v->overrides) && v->overrides[k]; k++)
        FSI_TRY(fsi_option_assign(ctx, *out, v->overrides[k]));
    return FSI_OK;
}

fsi_status fsi_train_variant(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                             fsi_tested_model *out)
{
    fsi_train_job job = s->job;
    fsi_options *options;
    double seconds;
    FSI_TRY(options_of(ctx, s, v, &options));
    job.options = options;
    job.has_flow = job.has_flow && !v->name;
    job.checkpoint = v->name ? NULL : job.checkpoint;
    FSI_TRY(fsi_train(ctx, &job, &out->model, &seconds));
    FSI_TRY(fsi_certify(ctx, &out->model.dynamics, &out->certificate));
    const fsi_spectrum *spectrum = &out->certificate.continuous;
    out->shown = (fsi_shown_model){.label = v->label,
                                   .style = v->style,
                                   .losses = out->model.origin.losses,
                                   .seconds = seconds,
                                   .by_adam = out->model.origin.by_adam,
                                   .is_peer = v->name && !fsi_is(options, OPT_METHOD, "stable"),
                                   .n_eigenvalues = spectrum->count,
                                   .re = spectrum->re,
                                   .im = spectrum->im};
    return FSI_OK;
}

fsi_status fsi_test_model(fsi_ctx *ctx, const fsi_rom_stage *s, fsi_tested_model *tested)
{
    fsi_block *mark = fsi_mark(ctx);
    const fsi_prediction_request request = {.model = &tested->model,
                                            .data = *s->data,
                                            .steps = FSI_AT_DATA_TIMES,
                                            .model_name = s->c->folder,
                                            .data_name = s->c->folder};
    tested->forecast_seconds = INFINITY;
    for (int k = 0; k < TIMINGS && (k == 0 || tested->forecast_seconds < brief_seconds); k++) {
        fsi_release(ctx, mark);
        const double started = fsi_seconds();
        FSI_TRY(fsi_begin_prediction(ctx, &request, &tested->prediction));
        tested->forecast_seconds = fmin(tested->forecast_seconds, fsi_seconds() - started);
    }
    tested->prediction.forecast.train_steps = tested->model.origin.train_steps;
    const fsi_split *split = &s->split;
    const fsi_trajectory reference =
                             fsi_trajectory_series(s->data, split->first_test, split->n_test),
                         forecast = fsi_trajectory_series(&tested->prediction.forecast,
                                                          split->first_test, split->n_test);
    fsi_comparison *comparison = &tested->shown.comparison;
    FSI_TRY(fsi_compare(ctx, &reference, &forecast, comparison));
    comparison->has_no_test_range = comparison->has_no_test_range && split->first_test == 0;
    return FSI_OK;
}

static fsi_status save_results(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                               const fsi_tested_model *tested)
{
    const char *suffix = v->name ? fsi_format(ctx, "_%s", v->name) : "";
    FSI_GOT(suffix);
    const char *model_path = fsi_format(ctx, "%s/model%s.h5", s->folder, suffix),
               *forecast_path = fsi_format(ctx, "%s/rom%s.nc", s->folder, suffix);
    FSI_GOT(model_path && forecast_path);
    FSI_TRY(fsi_model_write(ctx, model_path, &tested->model));
    return fsi_trajectory_write(ctx, forecast_path, &tested->prediction.forecast);
}

fsi_status fsi_run_variant(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                           fsi_tested_model *out)
{
    const fsi_comparison *comparison = &out->shown.comparison;
    const char *timing = v->name ? fsi_format(ctx, "%s_training", v->name) : "training";
    FSI_GOT(timing);
    FSI_TRY(fsi_train_variant(ctx, s, v, out));
    FSI_TRY(fsi_test_model(ctx, s, out));
    FSI_TRY(save_results(ctx, s, v, out));
    s->report->models[s->report->n_models++] = out->shown;
    json_t *part = v->name ? fsi_json_child(s->metrics, v->name) : s->metrics;
    json_object_set_new(part, comparison->has_no_test_range ? "training_errors" : "errors",
                        fsi_errors_json(&comparison->errors, comparison->last_trained));
    fsi_describe_model(ctx, &out->model, &out->certificate, fsi_json_child(part, "model"));
    fsi_json_number(fsi_json_child(s->metrics, "timing"), timing, out->shown.seconds);
    return FSI_OK;
}
