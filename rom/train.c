#include "rom/fit/problem.h"
#include "shared/io/trajectory_file.h"

/* What the model and each member of its ensemble have in common. */
static fsi_status finish(fsi_ctx *ctx, const fsi_problem *problem, const double *noise,
                         fsi_model *model)
{
    const long asked = fsi_int(problem->options, OPT_LATENT);
    model->dt = problem->data.dt;
    model->noise = (double *)noise;
    if (problem->drift) {
        model->drift = problem->drift;
        model->moving_frame = true;
    }
    return asked > model->p && model->step != FSI_DMD ? fsi_model_pad(ctx, model, asked) : FSI_OK;
}

static fsi_status finish_all(fsi_ctx *ctx, const fsi_problem *problem, fsi_model *model)
{
    const fsi_train_job *job = problem->job;
    const double largest = sqrt(fsi_dot(model->l, model->noise, model->noise) / (double)model->l);
    for (long j = 0; j < model->l; j++) /* warm-up divides by it */
        model->noise[j] =
            fmax(model->noise[j], fmax(1e-3 * largest * fmin(1, problem->data.scale[j]),
                                       1e-9 * fabs(model->x_initial[j]) + 1e-100));
    if (fsi_int(job->options, OPT_LATENT) > model->p && model->step != FSI_DMD)
        fsi_notice(
            ctx,
            "the best model within --latent %ld uses %ld variables; the others are left uncoupled",
            fsi_int(job->options, OPT_LATENT), model->p);
    for (long k = 0; k < model->n_members; k++)
        FSI_TRY(finish(ctx, problem, model->noise, &model->members[k]));
    model->names = job->files->names;
    model->is_points = problem->is_points;
    model->force = model->step == FSI_DMD ? "none" : job->force.name;
    for (long k = 0; k < job->n_files; k++)
        model->train_steps = fsi_max(
            model->train_steps, fsi_min(job->files[k].n_times - 1,
                                        fsi_int_or(job->options, OPT_TRAIN_STEPS, (long)1e15)));
    return finish(ctx, problem, model->noise, model);
}

/* A case's test series stay out of training here as they do in `run`. */
fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job)
{
    fsi_trajectory *files;
    FSI_NEW(ctx, files, count);
    for (long k = 0; k < count; k++)
        FSI_TRY(fsi_trajectory_read(ctx, paths[k], job->options, &files[k]));
    const long kept = fsi_int_or(job->options, OPT_TRAIN_SERIES,
                                 files->n_series - fsi_int(job->options, OPT_TEST_SERIES));
    if (count == 1 && kept >= 1)
        files->n_series = fsi_min(files->n_series, kept);
    job->files = files;
    job->n_files = count;
    return FSI_OK;
}

fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_model *out,
                     fsi_train_summary *summary)
{
    const fsi_options *options = job->options;
    const double started = fsi_seconds();
    fsi_problem problem = {.job = job, .options = options, .is_points = job->files->is_points};
    const char *record;
    double error;
    FSI_TRY(fsi_options_record(ctx, options, "rom", &record));
    FSI_TRY(fsi_prepare(ctx, record, &problem, summary));
    FSI_TRY((fsi_uses_adam(options)               ? fsi_train_adam
             : fsi_is(options, OPT_METHOD, "dmd") ? fsi_train_dmd
                                                  : fsi_train_auto)(ctx, &problem, out, &error));
    out->made = (fsi_provenance){FSI_VERSION, record, fsi_int(options, OPT_SEED)};
    summary->training_error = sqrt(error);
    summary->seconds = fsi_seconds() - started;
    return finish_all(ctx, &problem, out);
}

void fsi_warn_of_model(const fsi_ctx *ctx, const char *path, const fsi_model *model,
                       const fsi_train_summary *summary)
{
    if (summary->grows)
        fsi_notice(ctx,
                   "%s: the motion grows throughout the training data, which no stable model can "
                   "follow for long; train on a part that decays or is steady",
                   path);
    if (model->held_back >= 0.95 * model->held_back_hold_last ||
        fmin(model->held_back, summary->training_error) > 0.75 * summary->spread)
        fsi_notice(ctx,
                   "%s: on held-back data the model is no better than holding a constant value, as "
                   "hold-last does; do not trust its forecasts",
                   path);
}
