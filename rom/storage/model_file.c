#include "rom/storage/model_file.h"

#include "rom/storage/kinds.h"
#include "rom/storage/sweep_file.h"
#include "shared/data/trajectory.h"
#include "shared/text/text.h"

#include <stdio.h>

enum { MAX_MEMBERS = 1000 };

static void enter_member(fsi_archive *file, long k)
{
    snprintf(file->prefix, sizeof file->prefix, "ensemble/%ld/", k);
}

static void write_dynamics(fsi_archive *file, const fsi_dynamics *f)
{
    f->method->write(file, f);
    fsi_archive_vector(file, "drift", f->l, f->drift);
    fsi_archive_matrix(file, "prior", f->prior.root);
    fsi_archive_vector(file, "prior_mean", f->prior.root.cols, f->prior.mean);
    fsi_archive_vector(file, "noise", f->l, f->noise);
    fsi_archive_matrix(file, "start_samples", f->known.samples);
    fsi_archive_matrix(file, "start_states", f->known.states);
    fsi_archive_vector(file, "start_tolerance", f->l, f->known.tolerance);
}

#define ASSESSED(name, field) \
    { \
        name, offsetof(fsi_assessment, field) \
    }
static const struct {
    const char *name;
    size_t offset;
} assessed[] = {ASSESSED("training_rms", training.rms),
                ASSESSED("training_normalised", training.normalised),
                ASSESSED("training_by_column", training.by_column),
                ASSESSED("held_back", held_back.rms),
                ASSESSED("held_back_normalised", held_back.normalised),
                ASSESSED("held_back_by_column", held_back.by_column),
                ASSESSED("held_back_trivial", trivial.normalised),
                ASSESSED("held_back_hold_last", hold_last.rms),
                ASSESSED("horizon", horizon),
                ASSESSED("blind_error", cold_start_error),
                ASSESSED("period", cycle.period),
                ASSESSED("amplitude", cycle.amplitude),
                ASSESSED("forecast_period", forecast_cycle.period),
                ASSESSED("forecast_amplitude", forecast_cycle.amplitude)};

static double *assessed_figure(const fsi_forecaster *f, long k)
{
    return (double *)((char *)&f->assessment + assessed[k].offset);
}

static void write_assessment(fsi_archive *file, const fsi_forecaster *f)
{
    for (long k = 0; k < FSI_COUNT(assessed); k++)
        fsi_store_put_number(file->store, assessed[k].name, *assessed_figure(f, k));
    fsi_store_put_text(file->store, "trivial_forecast", f->assessment.trivial_name);
    fsi_store_put_text(file->store, "warnings", f->assessment.warnings);
    fsi_store_put_text(file->store, "behaviour", f->assessment.behaviour);
    fsi_store_put_number(file->store, "cycle_component", (double)f->assessment.cycle.component);
    fsi_archive_matrix(file, "range", f->assessment.range);
    fsi_archive_matrix(file, "input_range", f->assessment.input_range);
    fsi_archive_vector(file, "white_noise", f->dynamics.l, f->assessment.white_noise);
    fsi_archive_vector(file, "spread", f->dynamics.l, f->assessment.systematic_error);
}

static void read_assessment(fsi_archive *file, fsi_forecaster *f)
{
    f->assessment = fsi_unassessed();
    for (long k = 0; k < FSI_COUNT(assessed); k++)
        *assessed_figure(f, k) = fsi_store_number(file->store, assessed[k].name, NAN);
    f->assessment.trivial_name = fsi_restore_text(file, "trivial_forecast");
    f->assessment.warnings = fsi_restore_text(file, "warnings");
    f->assessment.range = fsi_restore_array(file, "range", 2, f->dynamics.l, false);
    f->assessment.input_range =
        fsi_restore_array(file, "input_range", 2, f->dynamics.n_inputs, false);
    f->assessment.behaviour = fsi_restore_text(file, "behaviour");
    f->assessment.cycle.component =
        fsi_restore_count(file, "cycle_component", (double)(f->dynamics.l - 1));
    f->assessment.white_noise = fsi_restore_array(file, "white_noise", 1, f->dynamics.l, false).a;
    f->assessment.systematic_error =
        fsi_restore_array(file, "spread", 1, f->dynamics.l, f->n_members > 0).a;
}

static void write_origin(fsi_archive *file, const fsi_forecaster *f)
{
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"dt", f->dynamics.dt},
                   {"moving_frame", f->dynamics.drift != NULL},
                   {"is_points", f->origin.is_points},
                   {"train_steps", (double)f->origin.train_steps},
                   {"members", (double)f->n_members}};
    for (long k = 0; k < FSI_COUNT(numbers); k++)
        fsi_store_put_number(file->store, numbers[k].name, numbers[k].value);
    fsi_archive_lines(file, "names", f->origin.names, f->origin.names ? f->dynamics.l : 0);
    fsi_archive_lines(file, "inputs", f->origin.input_names, f->dynamics.n_inputs);
    fsi_store_put_text(file->store, "step", f->dynamics.step);
    fsi_store_put_text(file->store, "time_units", f->origin.time_units);
    fsi_store_put_text(file->store, "force", f->origin.force);
    fsi_store_put_text(file->store, "description", f->origin.description);
    fsi_archive_vector(file, "loss", f->origin.losses.cols, f->origin.losses.a);
}

fsi_status fsi_model_write(fsi_ctx *ctx, const char *path, const fsi_forecaster *f)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_archive file = {.ctx = ctx, .path = path};
    FSI_TRY(fsi_store_create(ctx, path, "model", f->origin.made, &file.store));
    write_origin(&file, f);
    write_assessment(&file, f);
    fsi_archive_sweep(&file, f);
    write_dynamics(&file, &f->dynamics);
    for (long k = 0; k < f->n_members; k++) {
        enter_member(&file, k);
        write_dynamics(&file, &f->members[k]);
    }
    FSI_TRY(file.status);
    FSI_TRY(fsi_store_commit(ctx, file.store));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status read_dynamics(fsi_archive *file, const fsi_model_kind *kind, fsi_dynamics *f)
{
    FSI_TRY(kind->method->read(file, kind->variant, f));
    f->dt = fsi_store_number(file->store, "dt", 0);
    fsi_refuse_unless(file, f->dt > 0 && isfinite(f->dt), "step");
    if (fsi_restore_count(file, "moving_frame", 1))
        f->drift = fsi_restore_array(file, "drift", 1, f->l, false).a;
    const fsi_mat root = f->prior.root = fsi_restore_array(file, "prior", -1, -1, false);
    fsi_refuse_unless(file, root.rows == 0 || root.cols == f->p || root.cols == f->n_state,
                      "prior");
    f->prior.mean = fsi_restore_array(file, "prior_mean", 1, root.cols, root.rows > 0).a;
    f->noise = fsi_restore_array(file, "noise", 1, f->l, root.rows > 0).a;
    f->known.samples = fsi_restore_array(file, "start_samples", -1, f->l, false);
    const long series = f->known.samples.rows;
    f->known.states = fsi_restore_array(file, "start_states", series, f->n_state, series > 0);
    f->known.tolerance =
        fsi_restore_array(file, "start_tolerance", 1, f->l, series > 0 || f->shares_start).a;
    return file->status;
}

static fsi_status read_origin(fsi_archive *file, fsi_forecaster *f)
{
    f->origin.time_units = fsi_restore_text(file, "time_units");
    f->origin.force = fsi_restore_text(file, "force");
    f->origin.description = fsi_restore_text(file, "description");
    f->origin.is_points = fsi_restore_count(file, "is_points", 1);
    f->origin.train_steps = fsi_restore_count(file, "train_steps", 1e15);
    f->n_members = fsi_restore_count(file, "members", MAX_MEMBERS);
    f->origin.losses = fsi_restore_array(file, "loss", 1, -1, false);
    char *names = fsi_restore_text(file, "names");
    char *inputs = fsi_restore_text(file, "inputs");
    FSI_TRY(file->status);
    FSI_TRY(fsi_default_names(file->ctx, f->dynamics.n_inputs, false, &f->origin.input_names));
    fsi_split_lines(inputs, f->origin.input_names, f->dynamics.n_inputs);
    FSI_TRY(fsi_default_names(file->ctx, f->dynamics.l, f->origin.is_points, &f->origin.names));
    fsi_split_lines(names, f->origin.names, f->dynamics.l);
    return fsi_store_provenance(file->ctx, file->store, &f->origin.made);
}

fsi_status fsi_model_read(fsi_ctx *ctx, const char *path, fsi_forecaster *out)
{
    fsi_archive file = {.ctx = ctx, .path = path};
    *out = (fsi_forecaster){0};
    FSI_TRY(fsi_store_open(ctx, path, "model", &file.store));
    const fsi_model_kind *kind = fsi_kind_with_step(fsi_restore_text(&file, "step"));
    fsi_refuse_unless(&file, kind != NULL, "step");
    if (!kind)
        return file.status;
    out->origin.by_adam = kind->by_adam;
    FSI_TRY(read_dynamics(&file, kind, &out->dynamics));
    FSI_TRY(read_origin(&file, out));
    read_assessment(&file, out);
    FSI_TRY(fsi_restore_sweep(&file, out));
    FSI_NEW(ctx, out->members, out->n_members);
    for (long k = 0; k < out->n_members; k++) {
        enter_member(&file, k);
        FSI_TRY(read_dynamics(&file, kind, &out->members[k]));
        fsi_refuse_unless(&file,
                          out->members[k].l == out->dynamics.l &&
                              out->members[k].n_inputs == out->dynamics.n_inputs &&
                              out->members[k].n_parameters == out->dynamics.n_parameters,
                          "ensemble");
    }
    fsi_store_close(file.store);
    return file.status;
}
