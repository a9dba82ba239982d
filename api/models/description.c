#include "api/models/description.h"

#include "rom/parameters/responses.h"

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

static void describe_variation(fsi_ctx *ctx, const fsi_forecaster *model, json_t *object)
{
    const fsi_unseen_errors *e = &model->assessment.unseen;
    const char *next = fsi_next_run(ctx, model);
    fsi_json_number(object, "flow_training_normalised",
                    model->dynamics.flow_size > 0 ? model->assessment.flow_error : NAN);
    for (long j = 0; j < model->origin.varied.count; j++) {
        double range[2];
        fsi_value_range(&model->origin.varied, j, range);
        json_object_set_new(fsi_json_child(object, "parameters"), model->origin.varied.names[j],
                            fsi_json_array(2, range));
    }
    fsi_json_text(ctx, object, "simulate_next", next && *next ? next : NULL);
    if (!(e->runs > 0))
        return;
    json_t *unseen = fsi_json_child(object, "unseen");
    fsi_json_count(unseen, "runs", (long)fmin(e->runs, 1e9));
    fsi_json_number(unseen, "normalised", e->normalised);
    fsi_json_number(unseen, "interpolation_normalised", e->interpolated);
    fsi_json_number(unseen, "period", e->period);
    fsi_json_number(unseen, "amplitude", e->amplitude);
    fsi_json_number(unseen, "distance", e->distance);
}

void fsi_describe_model(fsi_ctx *ctx, const fsi_forecaster *model,
                        const fsi_certificate *certificate, json_t *object)
{
    double rightmost = NAN, leftmost = NAN;
    for (long k = 0; k < certificate->continuous.count; k++) {
        rightmost = fmax(rightmost, certificate->continuous.re[k]);
        leftmost = fmin(leftmost, certificate->continuous.re[k]);
    }
    fsi_json_text(ctx, object, "description", model->origin.description);
    fsi_json_count(object, "latent", model->dynamics.p);
    fsi_json_names(ctx, object, "inputs", model->origin.input_names, model->dynamics.n_inputs);
    fsi_json_text(ctx, object, "force", model->origin.force);
    fsi_json_text(ctx, object, "coupling", model->dynamics.coupling);
    fsi_json_text(ctx, object, "step", model->dynamics.step);
    fsi_json_count(object, "iterations", model->origin.losses.cols);
    fsi_json_number(
        object, "final_loss",
        model->origin.losses.cols ? model->origin.losses.a[model->origin.losses.cols - 1] : NAN);
    describe_assessment(ctx, &model->assessment, object);
    describe_variation(ctx, model, object);
    json_object_set_new(object, "certified",
                        json_boolean(certificate->guarantee == FSI_GLOBALLY_STABLE));
    json_object_set_new(object, "bounds_x", json_boolean(certificate->bounds_x));
    if (model->dynamics.n_inputs > 0)
        json_object_set_new(object, "passive", json_boolean(certificate->is_passive));
    fsi_json_number(object, "level", certificate->level);
    fsi_json_text(ctx, object, "stability", certificate->statement);
    fsi_json_number(object, "margin_of_D", certificate->margin);
    fsi_json_number(object, "spectral_radius", certificate->spectral_radius);
    fsi_json_number(object, "largest_real_part", rightmost);
    fsi_json_number(object, "least_real_part", leftmost);
}

void fsi_describe_training(fsi_ctx *ctx, const fsi_forecaster *model, json_t *object)
{
    const fsi_assessment *found = &model->assessment;
    json_object_set_new(object, "travels", json_boolean(model->dynamics.travels));
    fsi_json_number(object, "hold_last_normalised", found->hold_last.normalised);
    if (found->is_by_column) {
        fsi_json_number(object, "training_by_column", found->training.by_column);
        fsi_json_number(object, "held_back_by_column", found->held_back.by_column);
    }
    if (isnan(found->cycle.period))
        return;
    json_t *cycle = fsi_json_child(object, "data_cycle");
    fsi_json_text(ctx, cycle, "component", model->origin.names[found->cycle.component]);
    fsi_json_number(cycle, "period", found->cycle.period);
    fsi_json_number(cycle, "amplitude", found->cycle.amplitude);
}
