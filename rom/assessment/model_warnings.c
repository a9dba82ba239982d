#include "rom/assessment/model_warnings.h"

#include "rom/fit/prior.h"

/* Normalised errors. One that is small needs no comparison with a trivial forecast. */
static const double large_error = 0.2, small_error = 0.05;
static const double same_period = 0.02;
static const double another_shape = 1e-4; /* bending energy, for a stiffness of 1 */
static const double as_good = 0.95;       /* ratio of two errors */
/* The held-back error is only noise if it is within this factor of the white part of the training
 * error, or below this share of the motion in training. */
static const double about_the_noise = 1.5, negligible = 1e-3;
static const double max_noise = 0.5; /* normalised, past which little but noise was fitted */
enum { MAX_SERIES_COMPARED = 8 };
static const double far_apart = 10; /* standard deviations */

static fsi_status add(fsi_ctx *ctx, fsi_forecaster *model, const char *text)
{
    const char **warnings = &model->assessment.warnings;
    FSI_GOT(text);
    FSI_GOT(*warnings = fsi_format(ctx, "%s%s%s", *warnings, **warnings ? "\n" : "", text));
    return FSI_OK;
}

static double headline(const fsi_problem *problem, fsi_error_size error)
{
    return problem->is_scaled ? error.by_column : error.normalised;
}

/* The end of a decaying record may hold nothing but noise, and is then no test of the model. */
static bool errs_by_noise_alone(const fsi_problem *problem, const fsi_forecaster *model)
{
    const fsi_assessment *found = &model->assessment;
    const double white = sqrt(fsi_dot(model->dynamics.l, model->assessment.white_noise,
                                      model->assessment.white_noise) /
                              (double)model->dynamics.l),
                 motion = found->training.rms / found->training.normalised;
    double worst = 0; /* of the columns, for those that the RMS does not show */
    for (long j = 0;
         problem->is_scaled && model->assessment.systematic_error && j < model->dynamics.l; j++)
        worst = fmax(worst, model->assessment.systematic_error[j] / problem->data.scale[j]);
    const double error = isnan(found->held_back.rms) ? found->training.rms : found->held_back.rms;
    return headline(problem, found->training) < max_noise && worst < small_error &&
           error <= fmax(about_the_noise * white, negligible * motion);
}

/* NULL without memory, and "" if the errors give no cause. */
static const char *describe_errors(fsi_ctx *ctx, const fsi_problem *problem,
                                   const fsi_forecaster *model)
{
    const fsi_assessment *found = &model->assessment;
    const double held_back = headline(problem, found->held_back),
                 training = headline(problem, found->training),
                 trivial = headline(problem, found->trivial);
    if (errs_by_noise_alone(problem, model))
        return "";
    if (held_back > small_error && held_back >= as_good * trivial)
        return fsi_format(ctx,
                          "on held-back data the model is no better than a trivial forecast, the "
                          "%s (%.3g%% against %.3g%%)",
                          found->trivial_name, 100 * held_back, 100 * trivial);
    if (held_back > large_error)
        return fsi_format(ctx, "the error on held-back data is large (%.3g%%)", 100 * held_back);
    return training > large_error
               ? fsi_format(ctx, "the error on the training data is large (%.3g%%)", 100 * training)
               : "";
}

static fsi_status check_errors(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model)
{
    const double horizon = model->assessment.horizon;
    const char *errors = describe_errors(ctx, problem, model);
    FSI_GOT(errors);
    if (!*errors)
        return FSI_OK;
    const fsi_cycle data = model->assessment.cycle, predicted = model->assessment.forecast_cycle;
    if (model->dynamics.has_source && fabs(predicted.period / data.period - 1) < same_period &&
        fabs(predicted.amplitude / data.amplitude - 1) < small_error)
        return add(ctx, model,
                   fsi_format(ctx,
                              "%s. The period and the amplitude are right, but the phase drifts; "
                              "trust the cycle, and not the value at a given time",
                              errors));
    if (isnan(horizon))
        return add(ctx, model,
                   fsi_format(ctx,
                              "%s. Check its forecasts against other data with `fsirom compare`, "
                              "or train on a longer record",
                              errors));
    return add(ctx, model,
               fsi_format(ctx,
                          "%s. Its forecast held up to a horizon of %.3g time units (%.0f steps) "
                          "from the start; do not trust it past that. "
                          "The motion may be chaotic, or driven by something that the data lack. "
                          "If not, train on a longer record, or on a regular part with --time-from",
                          errors, horizon, floor(horizon / model->dynamics.dt)));
}

/* A linear model fits runs at different frequencies with a mode for each, and then every mixture of
 * those modes looks possible to it. */
static fsi_status check_series_are_related(fsi_ctx *ctx, const fsi_problem *problem,
                                           fsi_forecaster *model)
{
    const fsi_dataset *data = &problem->data;
    double least;
    if (model->dynamics.n_inputs + model->dynamics.n_parameters > 0 || data->count < 2 ||
        data->count > MAX_SERIES_COMPARED)
        return FSI_OK;
    FSI_TRY(fsi_least_mahalanobis_distance(ctx, data, &model->dynamics, &least));
    if (!(least > far_apart))
        return FSI_OK;
    return add(ctx, model,
               "each training series moves in a way that none of the others does, so the model has "
               "only learned them one by one. "
               "If they differ in a parameter, such as a stiffness, its forecast for any other "
               "value is wrong; train on runs of one system");
}

static fsi_status check_force(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model)
{
    const bool has_force = strcmp(model->origin.force, "none") != 0;
    if (!problem->force->left_out || !has_force)
        return FSI_OK;
    return add(
        ctx, model,
        fsi_format(
            ctx,
            "this model cannot represent %s. Its force is the fixed energy of the "
            "springs, beams and targets, "
            "which it can only lose, so it cannot follow motion that is driven or "
            "not conservative for long; --readout yes gives the readout model, which has no force",
            problem->force->left_out));
}

static fsi_status check_unseen_runs(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model)
{
    const fsi_unseen_errors *e = &model->assessment.unseen;
    const double error =
        isnan(e->period) ? fmax(e->normalised, e->distance) : fmax(e->period, e->amplitude);
    if (problem->data.n_parameters > 0 && e->runs == 0)
        return add(ctx, model,
                   "there are too few runs to leave one out, so the error at other values is not "
                   "known; add a run");
    if (!(e->runs > 0 && error > large_error))
        return FSI_OK;
    return add(ctx, model,
               fsi_format(ctx,
                          "the error at runs that were left out is large (%.3g%%); simulate more "
                          "values, or a narrower range",
                          100 * error));
}

/* The bending force rests in the shape of the first series' first sample. */
static fsi_status check_rest_shape(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model)
{
    const fsi_dataset *data = &problem->data;
    double bent = 0, *force;
    if (fsi_force_is_learned(problem) || problem->energy.terms->law != &fsi_bending_law)
        return FSI_OK;
    FSI_NEW(ctx, force, data->l);
    FSI_EACH_SERIES (series, data)
        bent = fmax(bent, fsi_energy_force(&problem->energy, series->x.a, force));
    if (!(bent > another_shape))
        return FSI_OK;
    return add(ctx, model,
               "the series start in different shapes, and the bending force rests only in that of "
               "the first; train on one shape, or use --force learned");
}

fsi_status fsi_find_model_warnings(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model)
{
    if (problem->grows)
        FSI_TRY(add(ctx, model,
                    "the motion grows throughout the training data, so they do not show where it "
                    "ends; train on a record that decays or settles"));
    FSI_TRY(check_force(ctx, problem, model));
    FSI_TRY(check_unseen_runs(ctx, problem, model));
    FSI_TRY(check_rest_shape(ctx, problem, model));
    FSI_TRY(check_errors(ctx, problem, model));
    return check_series_are_related(ctx, problem, model);
}

void fsi_warn_of_model(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model)
{
    for (const char *line = model->assessment.warnings; *line; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        fsi_notice(ctx, "%s: %.*s", where, length, line);
        line += length;
    }
}
