/* What is said of a model, by `info`, `train` and the reports alike. */
#include "cli/pipeline/pipeline.h"

static void describe_assessment(fsi_ctx *ctx, const fsi_assessment *found, json_t *object)
{
    fsi_json_text(ctx, object, "behaviour", *found->behaviour ? found->behaviour : NULL);
    fsi_json_number(object, "period", found->forecast_cycle.period);
    fsi_json_number(object, "amplitude", found->forecast_cycle.amplitude);
    fsi_json_number(object, "training_normalised", found->training.normalised);
    fsi_json_number(object, "training_error", found->training.rms);
    fsi_json_number(object, "held_back_normalised", found->held_back.normalised);
    fsi_json_number(object, "held_back_error", found->held_back.rms);
    fsi_json_number(object, "held_back_hold_last", found->hold_last.rms);
    fsi_json_number(object, "trivial_normalised", found->trivial.normalised);
    fsi_json_text(ctx, object, "trivial_forecast",
                  *found->trivial_name ? found->trivial_name : NULL);
    fsi_json_number(object, "horizon", found->horizon);
    fsi_json_text(ctx, object, "warnings", *found->warnings ? found->warnings : NULL);
}

void fsi_describe_model(fsi_ctx *ctx, const fsi_forecaster *model,
                        const fsi_certificate *certificate, json_t *object)
{
    double rightmost = NAN, leftmost = NAN;
    for (long k = 0; k < certificate->continuous.count; k++) {
        rightmost = fmax(rightmost, certificate->continuous.re[k]);
        leftmost = fmin(leftmost, certificate->continuous.re[k]);
    }
    fsi_json_text(ctx, object, "description", model->description);
    fsi_json_count(object, "latent", model->p);
    fsi_json_names(ctx, object, "inputs", model->input_names, model->n_inputs);
    fsi_json_text(ctx, object, "force", model->force);
    fsi_json_text(ctx, object, "coupling", model->coupling);
    fsi_json_text(ctx, object, "step", model->step);
    fsi_json_count(object, "iterations", model->losses.cols);
    fsi_json_number(object, "final_loss",
                    model->losses.cols ? model->losses.a[model->losses.cols - 1] : NAN);
    describe_assessment(ctx, &model->assessment, object);
    json_object_set_new(object, "certified",
                        json_boolean(certificate->guarantee == FSI_GLOBALLY_STABLE));
    json_object_set_new(object, "bounds_x", json_boolean(certificate->bounds_x));
    if (model->n_inputs > 0)
        json_object_set_new(object, "passive", json_boolean(certificate->is_passive));
    fsi_json_number(object, "level", certificate->level);
    fsi_json_text(ctx, object, "stability", certificate->statement);
    fsi_json_number(object, "margin_of_D", certificate->margin);
    fsi_json_number(object, "spectral_radius", certificate->spectral_radius);
    fsi_json_number(object, "largest_real_part", rightmost);
    fsi_json_number(object, "least_real_part", leftmost);
}
