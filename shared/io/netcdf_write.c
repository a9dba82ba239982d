/* Trajectories as netCDF-4 with CF attributes. Such a file is valid HDF5 as well. */
#include "shared/io/formats.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>

typedef struct {
    int id, time, step, x, u;
    bool open;
    int code; /* of the first failure; later calls are harmless, so it is checked once */
} sink;

static void keep_first_error(sink *file, int code)
{
    if (file->code == NC_NOERR)
        file->code = code;
}

static fsi_status report_error(fsi_ctx *ctx, const fsi_writer *writer)
{
    const sink *file = writer->state;
    if (file->code != NC_NOERR)
        return FSI_FAIL(ctx, "%s: cannot be written (%s); free some space or choose another place",
                        writer->output->path, nc_strerror(file->code));
    return FSI_OK;
}

static void close_file(void *object)
{
    sink *file = object;
    if (file->open)
        keep_first_error(file, nc_close(file->id));
    file->open = false;
}

static void put_text(sink *file, int variable, const char *name, const char *text)
{
    if (text)
        keep_first_error(file, nc_put_att_text(file->id, variable, name, strlen(text), text));
}

static void put_count(sink *file, const char *name, long value)
{
    keep_first_error(file, nc_put_att_long(file->id, NC_GLOBAL, name, NC_INT64, 1, &value));
}

static void describe(sink *file, const fsi_trajectory *layout)
{
    put_text(file, NC_GLOBAL, "Conventions", "CF-1.9");
    put_text(file, NC_GLOBAL, "kind", "fsirom trajectory");
    put_count(file, "format_version", FSI_FORMAT_VERSION);
    put_text(file, NC_GLOBAL, "program_version", FSI_VERSION);
    put_text(file, NC_GLOBAL, "options", layout->made.options ? layout->made.options : "");
    put_count(file, "seed", layout->made.seed);
    put_text(file, NC_GLOBAL, "components", layout->is_points ? "points" : "values");
    if (layout->train_steps > 0)
        put_count(file, "train_steps", layout->train_steps);
    put_text(file, file->time, "long_name", "time");
    put_text(file, file->time, "units", layout->time_units ? layout->time_units : "1");
    put_text(file, file->time, "calendar", layout->calendar);
    put_text(file, file->time, "axis", "T");
    put_text(file, file->step, "long_name", "step number");
    put_text(file, file->x, "long_name",
             layout->is_points ? "positions x1, y1, x2, y2, ..." : "observed values");
    put_text(file, file->x, "units", layout->units ? layout->units : "1");
    put_text(file, file->x, "coordinates", "step");
}

/* Returns the variable of their names. */
static int define_inputs(sink *file, const fsi_trajectory *layout, const int *of_x)
{
    int dims[3] = {of_x[0], of_x[1], 0}, names = 0;
    keep_first_error(file, nc_def_dim(file->id, "input", (size_t)layout->n_inputs, &dims[2]));
    keep_first_error(file, nc_def_var(file->id, "input", NC_STRING, 1, &dims[2], &names));
    keep_first_error(file, nc_def_var(file->id, "u", NC_DOUBLE, 3, dims, &file->u));
    keep_first_error(file, nc_def_var_fletcher32(file->id, file->u, NC_FLETCHER32));
    put_text(file, file->u, "long_name", "signals that drive the system");
    put_text(file, file->u, "units", "1");
    return names;
}

static void define(sink *file, const fsi_trajectory *layout)
{
    int dims[3] = {0}, names = 0, series = 0;
    const double missing = NAN;
    /* HDF5 writes many strings very slowly, and the names of points say nothing. */
    const bool labelled = !layout->is_points || layout->n_dof <= 4096;
    /* Chunks of at most 256 kB, each with a checksum so that damage is found on reading. */
    const long width = fsi_min(layout->n_dof, 32768);
    const size_t chunk[3] = {1, (size_t)fsi_min(layout->n_times, 32768 / width), (size_t)width};
    keep_first_error(file, nc_def_dim(file->id, "series", (size_t)layout->n_series, &dims[0]));
    keep_first_error(file, nc_def_dim(file->id, "time", (size_t)layout->n_times, &dims[1]));
    keep_first_error(file, nc_def_dim(file->id, "dof", (size_t)layout->n_dof, &dims[2]));
    keep_first_error(file, nc_def_var(file->id, "series", NC_INT, 1, &dims[0], &series));
    keep_first_error(file, nc_def_var(file->id, "time", NC_DOUBLE, 1, &dims[1], &file->time));
    keep_first_error(file, nc_def_var(file->id, "step", NC_INT64, 1, &dims[1], &file->step));
    if (labelled)
        keep_first_error(file, nc_def_var(file->id, "dof", NC_STRING, 1, &dims[2], &names));
    keep_first_error(file, nc_def_var(file->id, "x", NC_DOUBLE, 3, dims, &file->x));
    keep_first_error(file, nc_def_var_chunking(file->id, file->x, NC_CHUNKED, chunk));
    keep_first_error(file, nc_def_var_fletcher32(file->id, file->x, NC_FLETCHER32));
    keep_first_error(file, nc_def_var_fletcher32(file->id, file->time, NC_FLETCHER32));
    keep_first_error(file, nc_def_var_fletcher32(file->id, file->step, NC_FLETCHER32));
    keep_first_error(file, nc_def_var_fill(file->id, file->x, NC_FILL, &missing));
    keep_first_error(file, nc_set_var_chunk_cache(file->id, file->x, 1U << 20U, 11, 1));
    describe(file, layout);
    const int input_names = layout->n_inputs > 0 ? define_inputs(file, layout, dims) : 0;
    keep_first_error(file, nc_enddef(file->id));
    if (layout->n_inputs > 0)
        keep_first_error(file, nc_put_var_string(file->id, input_names, layout->input_names));
    if (labelled)
        keep_first_error(file, nc_put_var_string(file->id, names, layout->names));
    for (size_t s = 0; s < (size_t)layout->n_series; s++)
        keep_first_error(file, nc_put_var1_int(file->id, series, &s, &(int){(int)s + 1}));
}

static fsi_status begin(fsi_ctx *ctx, fsi_writer *writer)
{
    sink *file;
    FSI_NEW(ctx, file, 1);
    writer->state = file;
    const char *plain;
    FSI_TRY(fsi_plain_path(ctx, writer->output->draft, true, &plain));
    FSI_TRY(fsi_defer(ctx, close_file, file));
    keep_first_error(file, nc_create(plain, NC_NETCDF4 | NC_CLOBBER, &file->id));
    file->open = file->code == NC_NOERR;
    if (file->open)
        define(file, &writer->layout);
    return report_error(ctx, writer);
}

static fsi_status put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                      const fsi_trajectory *piece)
{
    sink *file = writer->state;
    const size_t start[3] = {(size_t)series, (size_t)first, 0};
    const size_t count[3] = {1, (size_t)piece->n_times, (size_t)piece->n_dof};
    if (series == 0) {
        keep_first_error(
            file, nc_put_vara_double(file->id, file->time, &start[1], &count[1], piece->time));
        keep_first_error(
            file, nc_put_vara_double(file->id, file->step, &start[1], &count[1], piece->step));
    }
    keep_first_error(file, nc_put_vara_double(file->id, file->x, start, count, piece->x));
    if (piece->n_inputs > 0)
        keep_first_error(file, nc_put_vara_double(file->id, file->u, start,
                                                  (size_t[]){1, count[1], (size_t)piece->n_inputs},
                                                  piece->u));
    return report_error(ctx, writer);
}

static fsi_status end(fsi_ctx *ctx, fsi_writer *writer)
{
    close_file(writer->state);
    return report_error(ctx, writer);
}

const fsi_format_writer fsi_netcdf_writer = {begin, put, end};
