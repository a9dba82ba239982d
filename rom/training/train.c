#include "rom/training/train.h"

#include "rom/assessment/assess.h"
#include "rom/assessment/behaviour.h"
#include "rom/assessment/model_warnings.h"
#include "rom/data/split.h"
#include "rom/forecast/input_checksum.h"
#include "rom/paper/adam.h"
#include "rom/parameters/survey.h"
#include "rom/peers/dmd_fit.h"
#include "rom/peers/ode.h"
#include "rom/selection/select.h"
#include "rom/training/families.h"

/* A drive that was only recorded gives way to options that ask for a model without inputs. */
static void settle_inputs(const fsi_ctx *ctx, const fsi_options *options, const fsi_split *split)
{
    const bool cannot_take_them =
        fsi_uses_adam(options) ||
        (fsi_is(options, OPT_METHOD, "stable") &&
         (fsi_asks_for_direct_model(options) || fsi_is(options, OPT_READOUT, "no")));
    if (split->training->n_inputs == 0 || fsi_given(options, OPT_INPUTS) || !cannot_take_them)
        return;
    fsi_notice(
        ctx,
        "%s: the model asked for takes no inputs, so it ignores the drive %s, and cannot follow "
        "the motion for long; leave the force and the recipe at their defaults",
        split->training->path, split->training->input_names[0]);
    for (long k = 0; k < split->n_training; k++)
        split->training[k].n_inputs = 0;
}

static fsi_status train_as_asked(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *out)
{
    const fsi_options *options = problem->options;
    if (fsi_is(options, OPT_METHOD, "dmd"))
        return fsi_train_dmd(ctx, problem, out);
    if (fsi_is(options, OPT_METHOD, "ode"))
        return fsi_train_adam(ctx, problem, &fsi_ode_rule, out);
    if (fsi_is(options, OPT_RECIPE, "paper"))
        return fsi_train_adam(
            ctx, problem, fsi_is(options, OPT_CELL, "euler") ? &fsi_euler_rule : &fsi_midpoint_rule,
            out);
    return fsi_select_model(ctx, problem, fsi_families, out);
}

static void set_clock(const fsi_problem *problem, fsi_forecaster *model)
{
    model->dt = problem->data.dt;
    model->frame = problem->drift;
}

static fsi_status add_facts(fsi_ctx *ctx, const fsi_problem *problem, const fsi_split *split,
                            fsi_forecaster *model)
{
    for (long k = 0; k < model->n_members; k++) {
        set_clock(problem, &model->members[k]);
        model->members[k].noise = model->noise;
    }
    model->names = split->training->names;
    model->input_names = split->training->input_names;
    FSI_TRY(fsi_sign_series(ctx, &problem->data, &model->signatures));
    model->varied = problem->varied;
    model->time_units = split->training->time_units;
    model->first_time = split->training->time[0];
    model->is_points = problem->is_points;
    model->force = model->force ? model->force : problem->force->name;
    for (long k = 0; k < split->n_training; k++)
        model->train_steps = fsi_max(model->train_steps, split->training[k].n_times - 1);
    model->made = (fsi_provenance){FSI_VERSION, .seed = fsi_int(problem->options, OPT_SEED)};
    return fsi_options_record(ctx, problem->options, "rom", &model->made.options);
}

fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_forecaster *out, double *seconds)
{
    const double started = fsi_seconds();
    fsi_problem problem = {.options = job->options,
                           .force = &job->force,
                           .varied = job->varied,
                           .has_flow = job->has_flow,
                           .checkpoint = job->checkpoint,
                           .resume = job->resume};
    fsi_split split;
    fsi_trained trained = {0};
    FSI_TRY(fsi_split_data(ctx, job->files, job->n_files, job->options, &split));
    settle_inputs(ctx, job->options, &split);
    FSI_TRY(fsi_prepare(ctx, split.training, split.n_training, &problem));
    FSI_TRY(train_as_asked(ctx, &problem, &trained));
    set_clock(&problem, &trained.model);
    set_clock(&problem, &trained.rehearsal);
    FSI_TRY(fsi_assess(ctx, &problem, &trained));
    *out = trained.model;
    FSI_TRY(fsi_find_behaviour(ctx, &problem, out));
    FSI_TRY(fsi_survey_runs(ctx, &problem, out));
    FSI_TRY(fsi_find_doubts(ctx, &problem, out));
    *seconds = fsi_seconds() - started;
    return add_facts(ctx, &problem, &split, out);
}
