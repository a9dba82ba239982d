#include "api/public/model.h"
#include "api/models/training.h"
#include "api/public/series.h"
#include "rom/training/runs.h"
#include "shared/io/hdf5_errors.h"

static fsi_status take_values(fsi_ctx *ctx, fsirom_training from, fsi_run_values *out)
{
    out->count = out->n_parameters = from.given->parameters;
    FSI_NEW(ctx, out->names, out->count);
    FSI_NEW_MAT(ctx, out->values, from.count, out->count);
    for (long j = 0; j < out->count; j++)
        FSI_GOT(out->names[j] = from.parameter_names
                                    ? fsi_format(ctx, "%s", from.parameter_names[j])
                                    : fsi_format(ctx, "p%ld", j + 1));
    for (long k = 0; k < from.count; k++) {
        if (from.given[k].parameters != out->count || from.given[k].inputs != from.given->inputs)
            return FSI_REFUSE(
                ctx,
                "series %ld has other inputs or parameters than the first; give each the same ones",
                k + 1);
        fsi_copy(out->count, from.given[k].values, fsi_row(out->values, k));
    }
    return FSI_OK;
}

static fsi_status take_data(fsi_ctx *ctx, fsirom_training from, fsi_train_job *job)
{
    fsi_trajectory *copies;
    if (from.count < 1 || !(from.series || from.paths))
        return FSI_REFUSE(ctx, "there are no data to train on; give at least one series");
    if (from.paths)
        return fsi_read_training_files(ctx, from.paths, from.count, job);
    FSI_NEW(ctx, copies, from.count);
    for (long k = 0; k < from.count; k++)
        FSI_TRY(
            fsi_take_series(ctx, &from.series[k], from.given ? &from.given[k] : NULL, &copies[k]));
    job->files = copies;
    job->n_files = from.count;
    return from.given ? take_values(ctx, from, &job->varied) : FSI_OK;
}

static fsi_status train_quietly(fsirom_model *m, fsirom_training from, const fsirom_options *given)
{
    fsi_ctx *ctx = &m->ctx;
    fsi_options *options;
    fsi_train_job job;
    double seconds;
    FSI_TRY(fsi_take_options(ctx, given, &options));
    FSI_TRY(fsi_set_up_training(ctx, from.case_folder, options, &job));
    FSI_TRY(take_data(ctx, from, &job));
    FSI_TRY(fsi_train(ctx, &job, &m->model, &seconds));
    fsi_warn_of_training(ctx, job.files->path, &m->model);
    return FSI_OK;
}

static fsi_status train(fsirom_model *m, fsirom_training from, const fsirom_options *given)
{
    const fsi_hdf5_handler hosts = fsi_silence_hdf5();
    m->ctx.stop = from.stop;
    const fsi_status status = train_quietly(m, from, given);
    m->ctx.stop = NULL;
    fsi_restore_hdf5(hosts);
    return status;
}

/* A file that failed is closed here too, while HDF5 is silent. */
static fsi_status load(fsirom_model *m, const char *path)
{
    const fsi_hdf5_handler hosts = fsi_silence_hdf5();
    const fsi_status status = fsi_model_read(&m->ctx, path, &m->model);
    if (status != FSI_OK)
        fsi_release(&m->ctx, NULL);
    fsi_restore_hdf5(hosts);
    return status;
}

static fsirom_status finish(fsirom_model **out, fsi_status status, fsirom_error *error)
{
    if (status == FSI_OK)
        status = fsi_certify(&(*out)->ctx, &(*out)->model.dynamics, &(*out)->certificate);
    *out = fsi_handle_finish(*out, status, error);
    return (fsirom_status)status;
}

fsirom_status fsirom_train_as(const fsirom_training *training, const fsirom_options *options,
                              fsirom_model **out, fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, options, error);
    return *out ? finish(out, train(*out, *training, options), error) : FSIROM_FAILED;
}

fsirom_status fsirom_train_given(const fsirom_series *series, const fsirom_conditions *given,
                                 long count, const char *const *parameter_names,
                                 const char *case_folder, const fsirom_options *options,
                                 fsirom_model **out, fsirom_error *error)
{
    const fsirom_training training = {.count = count,
                                      .series = series,
                                      .given = given,
                                      .parameter_names = parameter_names,
                                      .case_folder = case_folder};
    return fsirom_train_as(&training, options, out, error);
}

fsirom_status fsirom_train(const fsirom_series *series, long count, const char *case_folder,
                           const fsirom_options *options, fsirom_model **out, fsirom_error *error)
{
    return fsirom_train_given(series, NULL, count, NULL, case_folder, options, out, error);
}

fsirom_status fsirom_train_files(const char *const *paths, long count, const char *case_folder,
                                 const fsirom_options *options, fsirom_model **out,
                                 fsirom_error *error)
{
    const fsirom_training training = {.count = count, .paths = paths, .case_folder = case_folder};
    return fsirom_train_as(&training, options, out, error);
}

fsirom_status fsirom_model_load(const char *path, fsirom_model **out, fsirom_error *error)
{
    *out = fsi_handle_new(sizeof **out, NULL, error);
    return *out ? finish(out, load(*out, path ? path : ""), error) : FSIROM_FAILED;
}

fsirom_status fsirom_model_save(const fsirom_model *model, const char *path, fsirom_error *error)
{
    const fsi_hdf5_handler hosts = fsi_silence_hdf5();
    fsi_ctx ctx = {0};
    const fsirom_status status =
        fsi_answer(&ctx, fsi_model_write(&ctx, path ? path : "", &model->model), error);
    fsi_release(&ctx, NULL);
    fsi_restore_hdf5(hosts);
    return status;
}

fsirom_model_info fsirom_model_describe(const fsirom_model *model)
{
    const fsi_forecaster *m = &model->model;
    return (fsirom_model_info){m->dynamics.l, m->dynamics.p, m->dynamics.dt,
                               model->certificate.guarantee == FSI_GLOBALLY_STABLE,
                               m->assessment.held_back.rms};
}

fsirom_model_facts fsirom_model_certificate(const fsirom_model *model)
{
    const fsi_forecaster *m = &model->model;
    const fsi_certificate *c = &model->certificate;
    return (fsirom_model_facts){c->statement,
                                m->assessment.behaviour,
                                c->level,
                                c->is_passive,
                                c->bounds_x,
                                m->dynamics.n_inputs,
                                m->dynamics.n_parameters,
                                m->dynamics.flow_size,
                                m->origin.input_names,
                                m->origin.varied.names};
}

const char *fsirom_model_warnings(const fsirom_model *model)
{
    return model->model.assessment.warnings;
}

void fsirom_model_free(fsirom_model *model)
{
    fsi_handle_free(model);
}
