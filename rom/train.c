#include "rom/train.h"

#include "rom/families/families.h"
#include "rom/fit/select.h"
#include "rom/fit/split.h"
#include "rom/paper/adam.h"
#include "rom/peers/dmd_fit.h"
#include "rom/peers/ode.h"
#include "shared/io/trajectory_file.h"

/* Warm-up divides by the noise, so it is at least these shares of the mean noise and of x. */
static const double least_noise = 1e-3, round_off = 1e-9;

fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job)
{
    fsi_trajectory *files;
    FSI_NEW(ctx, files, count);
    for (long k = 0; k < count; k++)
        FSI_TRY(fsi_trajectory_read(ctx, paths[k], job->options, &files[k]));
    job->files = files;
    job->n_files = count;
    return FSI_OK;
}

static fsi_status train_as_asked(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *out,
                                 double *error)
{
    const fsi_options *options = problem->options;
    if (fsi_is(options, OPT_METHOD, "dmd"))
        return fsi_train_dmd(ctx, problem, out, error);
    if (fsi_is(options, OPT_METHOD, "ode"))
        return fsi_train_adam(ctx, problem, &fsi_ode_rule, out, error);
    if (fsi_is(options, OPT_RECIPE, "paper"))
        return fsi_train_adam(
            ctx, problem, fsi_is(options, OPT_CELL, "euler") ? &fsi_euler_rule : &fsi_midpoint_rule,
            out, error);
    return fsi_select_model(ctx, problem, fsi_families, out, error);
}

static void bound_noise(const fsi_dataset *data, const fsi_forecaster *model)
{
    const double mean = sqrt(fsi_dot(model->l, model->noise, model->noise) / (double)model->l);
    for (long j = 0; j < model->l; j++) {
        const double least = fmax(least_noise * mean * fmin(1, data->scale[j]),
                                  round_off * fabs(model->x_initial[j]) + 1e-100);
        model->noise[j] = fmax(model->noise[j], least);
    }
}

static fsi_status add_facts(fsi_ctx *ctx, const fsi_problem *problem, const fsi_split *split,
                            fsi_forecaster *model)
{
    bound_noise(&problem->data, model);
    model->dt = problem->data.dt;
    model->frame = problem->drift;
    for (fsi_forecaster *member = model->members; member < model->members + model->n_members;
         member++) {
        member->dt = model->dt;
        member->frame = model->frame;
        member->noise = model->noise;
    }
    model->names = split->training->names;
    model->is_points = problem->is_points;
    model->force = model->force ? model->force : problem->force->name;
    for (long k = 0; k < split->n_training; k++)
        model->train_steps = fsi_max(model->train_steps, split->training[k].n_times - 1);
    model->made = (fsi_provenance){FSI_VERSION, .seed = fsi_int(problem->options, OPT_SEED)};
    return fsi_options_record(ctx, problem->options, "rom", &model->made.options);
}

fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_forecaster *out,
                     fsi_train_summary *summary)
{
    const double started = fsi_seconds();
    fsi_problem problem = {.options = job->options,
                           .force = &job->force,
                           .checkpoint = job->checkpoint,
                           .resume = job->resume};
    fsi_split split;
    double error;
    FSI_TRY(fsi_split_data(ctx, job->files, job->n_files, job->options, &split));
    FSI_TRY(fsi_prepare(ctx, split.training, split.n_training, &problem));
    FSI_TRY(train_as_asked(ctx, &problem, out, &error));
    *summary = (fsi_train_summary){.seconds = fsi_seconds() - started,
                                   .training_error = sqrt(error),
                                   .spread = problem.spread,
                                   .is_scaled = problem.is_scaled,
                                   .can_go_on = out->by_adam,
                                   .grows = problem.grows};
    return add_facts(ctx, &problem, &split, out);
}

void fsi_warn_of_model(const fsi_ctx *ctx, const char *path, const fsi_forecaster *model,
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
