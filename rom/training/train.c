#include "rom/training/train.h"

#include "rom/assessment/assess.h"
#include "rom/assessment/model_warnings.h"
#include "rom/data/split.h"
#include "rom/forecast/input_checksum.h"
#include "rom/paper/adam.h"
#include "rom/peers/dmd_fit.h"
#include "rom/peers/ode.h"
#include "rom/selection/select.h"

extern const fsi_family fsi_flow_family, fsi_passive_family, fsi_modal_family,
    fsi_free_modes_family, fsi_periodic_family, fsi_constant_family, fsi_driven_family,
    fsi_cycle_family, fsi_linear_modes_family;

/* All families of candidates; docs/training.md explains them. */
static const fsi_family *const families[] = {&fsi_flow_family,         &fsi_passive_family,
                                             &fsi_modal_family,        &fsi_free_modes_family,
                                             &fsi_periodic_family,     &fsi_constant_family,
                                             &fsi_driven_family,       &fsi_cycle_family,
                                             &fsi_linear_modes_family, NULL};

/* A drive that was only recorded gives way to options that ask for a model without inputs. */
static void settle_inputs(const fsi_ctx *ctx, const fsi_options *options, const fsi_split *split)
{
    const bool cannot_take_them =
        fsi_uses_adam(options) ||
        (fsi_is(options, OPT_METHOD, "stable") &&
         (fsi_asks_for_dissipative(options) || fsi_is(options, OPT_READOUT, "no")));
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
    return fsi_select_model(ctx, problem, families, out);
}

/* A fit counts time in steps, and never sees the drift. */
static void place_in_data(const fsi_problem *problem, fsi_dynamics *dynamics)
{
    dynamics->dt = problem->data.dt;
    dynamics->drift = problem->drift;
}

static fsi_status record_origin(fsi_ctx *ctx, const fsi_problem *problem, const fsi_split *split,
                                const fsi_fit_result *fit, fsi_model_origin *out)
{
    const fsi_trajectory *first = split->training;
    *out = (fsi_model_origin){.names = first->names,
                              .input_names = first->input_names,
                              .is_points = problem->is_points,
                              .first_time = first->time[0],
                              .time_units = first->time_units,
                              .varied = problem->varied,
                              .force = fit->ignores_force ? "none" : problem->force->name,
                              .description = fit->description,
                              .losses = fit->losses,
                              .by_adam = fsi_uses_adam(problem->options),
                              .made = {FSI_VERSION, .seed = fsi_int(problem->options, OPT_SEED)}};
    for (long k = 0; k < split->n_training; k++)
        out->train_steps = fsi_max(out->train_steps, split->training[k].n_times - 1);
    FSI_TRY(fsi_input_checksums(ctx, &problem->data, &out->input_checksums));
    return fsi_options_record(ctx, problem->options, "rom", &out->made.options);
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
    place_in_data(&problem, &trained.final.dynamics);
    place_in_data(&problem, &trained.validation.dynamics);
    FSI_TRY(fsi_assess(ctx, &problem, &trained, &out->assessment));
    FSI_TRY(record_origin(ctx, &problem, &split, &trained.final, &out->origin));
    out->dynamics = trained.final.dynamics;
    out->members = trained.members;
    out->n_members = trained.n_members;
    for (long k = 0; k < out->n_members; k++) {
        place_in_data(&problem, &out->members[k]);
        out->members[k].noise = out->dynamics.noise;
    }
    FSI_TRY(fsi_find_model_warnings(ctx, &problem, out));
    *seconds = fsi_seconds() - started;
    return FSI_OK;
}
