#include "rom/training/runs.h"

#include "rom/parameters/varied_keys.h"
#include "shared/data/time_units.h"
#include "shared/io/columns.h"
#include "shared/io/flow_file.h"
#include "shared/io/inputs.h"
#include "shared/io/sweep_folder.h"
#include "shared/io/trajectory_file.h"
#include "shared/options/parameters.h"
#include "shared/text/files.h"

typedef struct {
    fsi_trajectory *files;
    long count, room;
    fsi_input_list inputs;
} reading;

/* Without --inputs, those that the first file records are asked of the others. */
static fsi_status read_next(fsi_ctx *ctx, const char *path, const fsi_options *options, reading *r)
{
    const fsi_trajectory *earlier = r->files;
    if (r->count == r->room) {
        FSI_NEW(ctx, r->files, r->room = 2 * r->room + 1);
        for (long k = 0; k < r->count; k++)
            r->files[k] = earlier[k];
    }
    fsi_trajectory *next = &r->files[r->count];
    if (r->count == 0 && !fsi_given(options, OPT_INPUTS)) {
        FSI_TRY(fsi_trajectory_read(ctx, path, options, next));
        r->inputs = (fsi_input_list){next->input_names, next->n_inputs,
                                     "give runs that are driven alike, or add --inputs none"};
    } else {
        FSI_TRY(fsi_read_with_inputs(ctx, path, options, &r->inputs, next));
    }
    r->count++;
    FSI_TRY(fsi_match_time_units(ctx, r->files, next));
    return next->n_dof == r->files->n_dof
               ? fsi_match_columns(ctx, r->files->names, r->files->n_dof, next)
               : FSI_OK;
}

/* Series with times of their own count as so many files. */
static fsi_status read_one_by_one(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                  reading *r)
{
    fsi_options *one;
    fsi_status status = FSI_OK;
    FSI_NEW(ctx, one, 1);
    FSI_TRY(fsi_options_copy(ctx, options, one));
    for (long series = 1; status == FSI_OK; series++) {
        const char *number = fsi_format(ctx, "%ld", series);
        FSI_GOT(number);
        FSI_TRY(fsi_option_set(ctx, one, OPT_PICK_SERIES, number, FSI_BY_USER, "--series"));
        status = read_next(ctx, path, one, r);
    }
    return ctx->cause == FSI_NO_SUCH_SERIES ? FSI_OK : status;
}

static fsi_status read_files(fsi_ctx *ctx, const char *const *paths, long count, fsi_train_job *job)
{
    reading r = {0};
    FSI_TRY(fsi_list_inputs(ctx, job->options, &r.inputs));
    for (long k = 0; k < count; k++) {
        const fsi_status status = read_next(ctx, paths[k], job->options, &r);
        FSI_TRY(status != FSI_OK && ctx->cause == FSI_UNLIKE_SERIES
                    ? read_one_by_one(ctx, paths[k], job->options, &r)
                    : status);
    }
    job->files = r.files;
    job->n_files = r.count;
    return FSI_OK;
}

static fsi_status take_given_values(fsi_ctx *ctx, fsi_train_job *job)
{
    fsi_run_values *out = &job->varied;
    fsi_named_values *given;
    FSI_TRY(fsi_parse_parameters(ctx, job->options, &given, &out->count));
    out->n_parameters = out->count;
    FSI_NEW(ctx, out->names, out->count);
    FSI_NEW_MAT(ctx, out->values, job->n_files, out->count);
    for (long j = 0; j < out->count; j++) {
        if (given[j].count != job->n_files)
            return FSI_REFUSE(ctx,
                              "--parameter: %.40s has %ld values for %ld files; give one for each, "
                              "in their order",
                              given[j].name, given[j].count, job->n_files);
        out->names[j] = given[j].name;
        fsi_mat_copy(fsi_view(given[j].values, job->n_files, 1), fsi_cols(out->values, j, 1));
    }
    return FSI_OK;
}

/* Unless it is asked for, a flow is taken only where the options leave room for a readout. */
static fsi_status find_flows(fsi_ctx *ctx, bool is_sweep, fsi_train_job *job)
{
    const bool is_asked_for =
        fsi_given(job->options, OPT_FLOW) && !fsi_is(job->options, OPT_FLOW, "none");
    job->has_flow = is_asked_for || (is_sweep && !fsi_given(job->options, OPT_FLOW));
    for (long k = 0; job->has_flow && k < job->n_files; k++) {
        const char *path = fsi_flow_path(ctx, job->files[k].path);
        FSI_GOT(path);
        job->has_flow = fsi_is_file(path);
        if (is_asked_for && !job->has_flow)
            return FSI_REFUSE(ctx,
                              "%s: is missing, so there is no flow to learn from; simulate with "
                              "--set rom.flow=%s",
                              path, fsi_string(job->options, OPT_FLOW));
    }
    return FSI_OK;
}

fsi_status fsi_describe_runs(fsi_ctx *ctx, bool is_sweep, fsi_train_job *job)
{
    if (is_sweep && fsi_given(job->options, OPT_PARAMETER))
        return FSI_REFUSE(
            ctx,
            "--parameter: a sweep's parameters are the keys that it varies; leave the flag out");
    if (fsi_given(job->options, OPT_PARAMETER))
        FSI_TRY(take_given_values(ctx, job));
    else
        FSI_TRY(fsi_find_varied_keys(ctx, job->files, job->n_files, is_sweep, &job->varied));
    return find_flows(ctx, is_sweep, job);
}

fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job)
{
    const char **points = NULL;
    long n_points = 0, sweeps = 0;
    for (long k = 0; k < count; k++)
        if (fsi_is_sweep_folder(ctx, paths[k])) {
            FSI_TRY(fsi_list_sweep(ctx, paths[k], &points, &n_points));
            sweeps++;
        }
    if (sweeps > 0 && sweeps < count)
        return FSI_REFUSE(ctx, "%s: sweeps and single files cannot be mixed; give one kind",
                          paths[0]);
    FSI_TRY(sweeps > 0 ? read_files(ctx, points, n_points, job)
                       : read_files(ctx, paths, count, job));
    return fsi_describe_runs(ctx, sweeps > 0, job);
}
