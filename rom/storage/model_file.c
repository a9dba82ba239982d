#include "rom/storage/model_file.h"

#include "rom/dissipative/step/method.h"
#include "rom/paper/method.h"
#include "rom/peers/dmd.h"
#include "rom/peers/ode.h"
#include "rom/readout/model/method.h"
#include "rom/storage/variation_file.h"
#include "shared/data/trajectory.h"
#include "shared/text/text.h"

#include <stdio.h>

enum { MOST_MEMBERS = 1000 };

/* By the attribute `step`. */
static const struct {
    const char *step;
    const fsi_method *method;
    const void *variant;
} kinds[] = {{"discrete gradient", &fsi_stable_method, NULL},
             {"linearised midpoint", &fsi_cell_method, &fsi_midpoint_rule},
             {"forward Euler", &fsi_cell_method, &fsi_euler_rule},
             {"adaptive ODE", &fsi_cell_method, &fsi_ode_rule},
             {"midpoint with a readout", &fsi_latent_method, NULL},
             {"Hankel DMD", &fsi_dmd_method, NULL}};

static void enter_member(fsi_archive *file, long k)
{
    snprintf(file->prefix, sizeof file->prefix, "ensemble/%ld/", k);
}

/* What each member of an ensemble has too. */
static void write_member(fsi_archive *file, const fsi_forecaster *f)
{
    f->method->write(file, f);
    fsi_archive_vector(file, "drift", f->l, f->frame);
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
                ASSESSED("blind_error", blind_error),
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
    fsi_archive_vector(file, "white_noise", f->l, f->white);
}

static void read_assessment(fsi_archive *file, fsi_forecaster *f)
{
    f->assessment = fsi_unassessed();
    for (long k = 0; k < FSI_COUNT(assessed); k++)
        *assessed_figure(f, k) = fsi_store_number(file->store, assessed[k].name, NAN);
    f->assessment.trivial_name = fsi_restore_text(file, "trivial_forecast");
    f->assessment.warnings = fsi_restore_text(file, "warnings");
    f->assessment.range = fsi_restore_array(file, "range", 2, f->l, false);
    f->assessment.input_range = fsi_restore_array(file, "input_range", 2, f->n_inputs, false);
    f->assessment.behaviour = fsi_restore_text(file, "behaviour");
    f->assessment.cycle.component = fsi_restore_count(file, "cycle_component", (double)(f->l - 1));
    f->white = fsi_restore_array(file, "white_noise", 1, f->l, false).a;
}

static void write_facts(fsi_archive *file, const fsi_forecaster *f)
{
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"dt", f->dt},
                   {"moving_frame", f->frame != NULL},
                   {"is_points", f->is_points},
                   {"train_steps", (double)f->train_steps},
                   {"members", (double)f->n_members}};
    for (long k = 0; k < FSI_COUNT(numbers); k++)
        fsi_store_put_number(file->store, numbers[k].name, numbers[k].value);
    fsi_archive_lines(file, "names", f->names, f->names ? f->l : 0);
    fsi_archive_lines(file, "inputs", f->input_names, f->n_inputs);
    fsi_store_put_text(file->store, "step", f->step);
    fsi_store_put_text(file->store, "time_units", f->time_units);
    fsi_store_put_text(file->store, "force", f->force);
    fsi_store_put_text(file->store, "description", f->description);
    fsi_archive_vector(file, "loss", f->losses.cols, f->losses.a);
    fsi_archive_vector(file, "spread", f->l, f->spread);
}

fsi_status fsi_model_write(fsi_ctx *ctx, const char *path, const fsi_forecaster *f)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_archive file = {.ctx = ctx, .path = path};
    FSI_TRY(fsi_store_create(ctx, path, "model", f->made, &file.store));
    write_facts(&file, f);
    write_assessment(&file, f);
    fsi_archive_variation(&file, f);
    write_member(&file, f);
    for (long k = 0; k < f->n_members; k++) {
        enter_member(&file, k);
        write_member(&file, &f->members[k]);
    }
    FSI_TRY(file.status);
    FSI_TRY(fsi_store_commit(ctx, file.store));
    fsi_release(ctx, mark);
    return FSI_OK;
}

static fsi_status read_member(fsi_archive *file, long kind, fsi_forecaster *f)
{
    FSI_TRY(kinds[kind].method->read(file, kinds[kind].variant, f));
    f->dt = fsi_store_number(file->store, "dt", 0);
    fsi_refuse_unless(file, f->dt > 0 && isfinite(f->dt), "step");
    if (fsi_restore_count(file, "moving_frame", 1))
        f->frame = fsi_restore_array(file, "drift", 1, f->l, false).a;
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

static fsi_status read_facts(fsi_archive *file, fsi_forecaster *f)
{
    f->time_units = fsi_restore_text(file, "time_units");
    f->force = fsi_restore_text(file, "force");
    f->description = fsi_restore_text(file, "description");
    f->is_points = fsi_restore_count(file, "is_points", 1);
    f->train_steps = fsi_restore_count(file, "train_steps", 1e15);
    f->n_members = fsi_restore_count(file, "members", MOST_MEMBERS);
    read_assessment(file, f);
    f->losses = fsi_restore_array(file, "loss", 1, -1, false);
    f->spread = fsi_restore_array(file, "spread", 1, f->l, f->n_members > 0).a;
    char *names = fsi_restore_text(file, "names");
    char *inputs = fsi_restore_text(file, "inputs");
    FSI_TRY(file->status);
    FSI_TRY(fsi_default_names(file->ctx, f->n_inputs, false, &f->input_names));
    fsi_split_lines(inputs, f->input_names, f->n_inputs);
    FSI_TRY(fsi_default_names(file->ctx, f->l, f->is_points, &f->names));
    fsi_split_lines(names, f->names, f->l);
    return fsi_store_provenance(file->ctx, file->store, &f->made);
}

fsi_status fsi_model_read(fsi_ctx *ctx, const char *path, fsi_forecaster *out)
{
    fsi_archive file = {.ctx = ctx, .path = path};
    long kind = 0;
    FSI_TRY(fsi_store_open(ctx, path, "model", &file.store));
    const char *step = fsi_restore_text(&file, "step");
    while (kind + 1 < FSI_COUNT(kinds) && strcmp(step, kinds[kind].step) != 0)
        kind++;
    fsi_refuse_unless(&file, strcmp(step, kinds[kind].step) == 0, "step");
    FSI_TRY(read_member(&file, kind, out));
    FSI_TRY(read_facts(&file, out));
    FSI_TRY(fsi_restore_variation(&file, out));
    FSI_NEW(ctx, out->members, out->n_members);
    for (long k = 0; k < out->n_members; k++) {
        enter_member(&file, k);
        FSI_TRY(read_member(&file, kind, &out->members[k]));
        fsi_refuse_unless(&file,
                          out->members[k].l == out->l &&
                              out->members[k].n_inputs == out->n_inputs &&
                              out->members[k].n_parameters == out->n_parameters,
                          "ensemble");
    }
    fsi_store_close(file.store);
    return file.status;
}
