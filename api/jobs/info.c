/* What a file holds and how it was made. */
#include "api/cases/folders.h"
#include "api/jobs/job.h"
#include "api/models/description.h"
#include "shared/text/files.h"

#include "shared/io/store.h"
#include "shared/io/trajectory_file.h"
#include <string.h>

static void add_origin(fsi_ctx *ctx, json_t *info, const char *const *names, long count,
                       fsi_provenance made)
{
    json_t *list = json_array();
    for (long j = 0; j < count; j++)
        json_array_append_new(list, json_string(names[j]));
    if (names)
        json_object_set(info, "names", list);
    json_decref(list);
    if (!made.program_version)
        return;
    fsi_json_text(ctx, info, "written_by", made.program_version);
    fsi_json_count(info, "seed", made.seed);
    fsi_json_text(ctx, info, "options", made.options);
}

static fsi_status describe_model(fsi_ctx *ctx, const char *path, json_t *info)
{
    fsi_forecaster model;
    fsi_certificate certificate;
    FSI_TRY(fsi_model_read(ctx, path, &model));
    FSI_TRY(fsi_certify(ctx, &model.dynamics, &certificate));
    fsi_json_text(ctx, info, "kind", "model");
    fsi_json_count(info, "components", model.dynamics.l);
    fsi_json_number(info, "dt", model.dynamics.dt);
    fsi_json_count(info, "train_steps", model.origin.train_steps);
    fsi_json_count(info, "ensemble", model.n_members);
    fsi_describe_model(ctx, &model, &certificate, info);
    if (certificate.equilibrium) {
        json_object_set_new(
            fsi_json_child(info, "eigenvalues"), "real",
            fsi_json_array(certificate.continuous.count, certificate.continuous.re));
        json_object_set_new(
            fsi_json_child(info, "eigenvalues"), "imaginary",
            fsi_json_array(certificate.continuous.count, certificate.continuous.im));
        json_object_set_new(info, "equilibrium",
                            fsi_json_array(model.dynamics.l, certificate.equilibrium));
        fsi_json_number(info, "equilibrium_residual", certificate.residual);
    }
    add_origin(ctx, info, model.origin.names, model.dynamics.l, model.origin.made);
    return FSI_OK;
}

static fsi_status describe_trajectory(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                      json_t *info)
{
    fsi_trajectory t;
    long missing = 0;
    FSI_TRY(fsi_trajectory_read(ctx, path, options, &t));
    for (long i = 0; i < t.n_series * t.n_times * t.n_dof; i++)
        missing += isnan(t.x[i]) != 0;
    fsi_json_text(ctx, info, "kind", "trajectory");
    fsi_json_count(info, "series", t.n_series);
    fsi_json_count(info, "samples", t.n_times);
    fsi_json_count(info, "components", t.n_dof);
    json_object_set_new(info, "points", json_boolean(t.is_points));
    fsi_json_names(ctx, info, "inputs", t.input_names, t.n_inputs);
    fsi_json_text(ctx, info, "time_column", t.time_source);
    fsi_json_text(ctx, info, "time_units", t.time_units);
    fsi_json_text(ctx, info, "left_out", t.left_out);
    fsi_json_number(info, "first_time", t.time[0]);
    fsi_json_number(info, "last_time", t.time[t.n_times - 1]);
    fsi_json_count(info, "missing_values", missing);
    add_origin(ctx, info, t.names, t.n_dof, t.made);
    return FSI_OK;
}

static fsi_status describe(fsi_ctx *ctx, const char *path, const fsi_options *options, json_t *info)
{
    const char *kind;
    fsi_store *store;
    fsi_provenance made;
    FSI_TRY(fsi_store_kind(ctx, path, &kind));
    if (strcmp(kind, "model") == 0)
        return describe_model(ctx, path, info);
    if (!*kind || strcmp(kind, "trajectory") == 0)
        return describe_trajectory(ctx, path, options, info);
    FSI_TRY(fsi_store_open(ctx, path, kind, &store));
    FSI_TRY(fsi_store_provenance(ctx, store, &made));
    fsi_json_text(ctx, info, "kind", kind);
    fsi_json_number(info, "time", fsi_store_number(store, "time", NAN));
    add_origin(ctx, info, NULL, 0, made);
    return FSI_OK;
}

static fsi_status info(fsi_ctx *ctx, const fsi_arguments *arguments)
{
    json_t *object;
    FSI_TRY(fsi_json_new(ctx, &object));
    FSI_TRY(describe(ctx, arguments->operands[0], &arguments->options, object));
    fsi_give_result(ctx, arguments, (fsi_result){.facts = object});
    return FSI_OK;
}

const fsi_job_spec fsi_job_info = {.name = "info",
                                   .least_operands = 1,
                                   .most_operands = 1,
                                   .flags = FSI_FLAGS(OPT_JSON),
                                   .reads_data = true,
                                   .run = info};
