#include "rom/storage/sweep_file.h"

#include "rom/parameters/responses.h"
#include "shared/io/flow_file.h"
#include "shared/text/text.h"

static const char *const unseen_names[] = {"unseen_runs",         "unseen_normalised",
                                           "unseen_interpolated", "unseen_period",
                                           "unseen_amplitude",    "unseen_distance"};

static double *unseen_figure(fsi_unseen_errors *e, long k)
{
    double *const figures[] = {&e->runs,   &e->normalised, &e->interpolated,
                               &e->period, &e->amplitude,  &e->distance};
    return figures[k];
}

void fsi_archive_sweep(fsi_archive *file, const fsi_forecaster *f)
{
    fsi_unseen_errors unseen = f->assessment.unseen;
    fsi_archive_matrix(file, "input_signatures", f->origin.input_checksums);
    if (f->dynamics.flow_size > 0) {
        fsi_store_put_text(file->store, "flow_grid", f->dynamics.flow_grid);
        fsi_store_put_number(file->store, "flow_error", f->assessment.flow_error);
    }
    if (f->origin.varied.count == 0)
        return;
    fsi_archive_lines(file, "parameters", f->origin.varied.names, f->origin.varied.count);
    fsi_archive_matrix(file, "parameter_values", f->origin.varied.values);
    fsi_archive_matrix(file, "responses", f->assessment.responses);
    fsi_store_put_text(file->store, "drive", f->origin.varied.drive ? f->origin.varied.drive : "");
    fsi_store_put_number(file->store, "responding", (double)f->assessment.response_component);
    fsi_store_put_number(file->store, "first_time", f->origin.first_time);
    for (long k = 0; k < FSI_COUNT(unseen_names); k++)
        fsi_store_put_number(file->store, unseen_names[k], *unseen_figure(&unseen, k));
}

static fsi_status restore_flow(fsi_archive *file, fsi_forecaster *f)
{
    fsi_flow_grid grid;
    f->dynamics.flow_grid = fsi_restore_text(file, "flow_grid");
    f->assessment.flow_error = fsi_store_number(file->store, "flow_error", NAN);
    FSI_TRY(file->status);
    return f->dynamics.flow_size > 0
               ? fsi_flow_grid_of(file->ctx, file->path, f->dynamics.flow_grid,
                                  f->dynamics.flow_size, &grid)
               : FSI_OK;
}

fsi_status fsi_restore_sweep(fsi_archive *file, fsi_forecaster *f)
{
    fsi_run_values *varied = &f->origin.varied;
    char *names = fsi_restore_text(file, "parameters");
    const char *drive = fsi_restore_text(file, "drive");
    f->origin.input_checksums = fsi_restore_array(file, "input_signatures", -1, 2, false);
    varied->values = fsi_restore_array(file, "parameter_values", -1, -1, false);
    varied->count = varied->values.cols;
    varied->n_parameters = f->dynamics.n_parameters;
    varied->drive = *drive ? drive : NULL;
    fsi_refuse_unless(file,
                      varied->count >= f->dynamics.n_parameters &&
                          (varied->count == f->dynamics.n_parameters || varied->drive),
                      "parameters");
    FSI_TRY(restore_flow(file, f));
    if (varied->count == 0)
        return FSI_OK;
    FSI_TRY(fsi_default_names(file->ctx, varied->count, false, &varied->names));
    fsi_split_lines(names, varied->names, varied->count);
    f->assessment.response_component =
        fsi_restore_count(file, "responding", (double)(f->dynamics.l - 1));
    f->origin.first_time = fsi_store_number(file->store, "first_time", 0);
    for (long k = 0; k < FSI_COUNT(unseen_names); k++)
        *unseen_figure(&f->assessment.unseen, k) =
            fsi_store_number(file->store, unseen_names[k], NAN);
    FSI_TRY(file->status);
    return fsi_store_matrix(file->ctx, file->store, "responses", varied->values.rows,
                            FSI_RESPONSE_COLUMNS, &f->assessment.responses);
}
