/* Trajectories from netCDF files of any format and from plain HDF5 files. */
#include "shared/io/arrays.h"
#include "shared/io/columns.h"
#include "shared/io/formats.h"
#include "shared/io/text.h"

#include <math.h>
#include <netcdf.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct {
    fsi_ctx *ctx;
    const char *path;
    int id, time_dimension;
    double room; /* bytes of values that the file can still hold */
    bool has_nan;
} source;

static fsi_status check(const source *file, int code)
{
    if (code != NC_NOERR)
        return FSI_REFUSE(file->ctx,
                          "%s: is damaged or not a netCDF or HDF5 file (%s); write it again",
                          file->path, nc_strerror(code));
    return FSI_OK;
}

static void close_file(void *id)
{
    (void)nc_close(*(int *)id); /* nothing was written */
}

static double number_attribute(const source *file, int variable, const char *name, double fallback)
{
    size_t length = 0;
    double value;
    if (nc_inq_attlen(file->id, variable, name, &length) != NC_NOERR || length != 1 ||
        nc_get_att_double(file->id, variable, name, &value) != NC_NOERR)
        return fallback;
    return value;
}

/* *text stays NULL where there is no such text. */
static fsi_status text_attribute(const source *file, int variable, const char *name,
                                 const char **text)
{
    nc_type type;
    size_t length;
    char *raw = NULL;
    *text = NULL;
    if (nc_inq_att(file->id, variable, name, &type, &length) != NC_NOERR)
        return FSI_OK;
    if (type == NC_CHAR) {
        FSI_NEW(file->ctx, raw, (long)length + 1);
        FSI_TRY(check(file, nc_get_att_text(file->id, variable, name, raw)));
        FSI_GOT(*text = fsi_to_utf8(file->ctx, raw));
    } else if (type == NC_STRING && length == 1) {
        FSI_TRY(check(file, nc_get_att_string(file->id, variable, name, &raw)));
        *text = fsi_to_utf8(file->ctx, raw ? raw : "");
        FSI_TRY(check(file, nc_free_string(1, &raw)));
        FSI_GOT(*text);
    }
    return FSI_OK;
}

/* CF: fill values mark missing data, and packed ones are scaled and offset. */
static void unpack(source *file, int variable, nc_type type, double *data, long size)
{
    const double unwritten = type == NC_SHORT ? NC_FILL_SHORT
                             : type == NC_INT ? NC_FILL_INT
                                              : NC_FILL_DOUBLE;
    const double fill = number_attribute(file, variable, "_FillValue", unwritten);
    const double missing = number_attribute(file, variable, "missing_value", fill);
    const double scale = number_attribute(file, variable, "scale_factor", 1);
    const double offset = number_attribute(file, variable, "add_offset", 0);
    for (long i = 0; i < size; i++) {
        file->has_nan = file->has_nan || isnan(data[i]);
        if (data[i] == fill || data[i] == missing)
            data[i] = NAN;
        else if (scale != 1 || offset != 0)
            data[i] = scale * data[i] + offset;
    }
}

/* Leaves array->data NULL for a variable that cannot be part of a trajectory. */
static fsi_status read_variable(source *file, int variable, fsi_array *array)
{
    char name[NC_MAX_NAME + 1];
    int dimensions[3];
    nc_type type;
    size_t item = 0;
    FSI_TRY(check(file, nc_inq_var(file->id, variable, name, &type, &array->rank, NULL, NULL)));
    if (array->rank < 1 || array->rank > 3 || type == NC_CHAR || type >= NC_STRING)
        return FSI_OK;
    FSI_TRY(check(file, nc_inq_vardimid(file->id, variable, dimensions)));
    FSI_TRY(check(file, nc_inq_type(file->id, type, NULL, &item)));
    double size = 1;
    array->time_axis = -1;
    for (int d = array->rank - 1; d >= 0; d--) {
        size_t length;
        FSI_TRY(check(file, nc_inq_dimlen(file->id, dimensions[d], &length)));
        array->shape[d] = (long)length;
        array->stride[d] = (long)fmin(size, 1e18);
        size *= (double)length;
        if (dimensions[d] == file->time_dimension)
            array->time_axis = d;
    }
    if (file->time_dimension >= 0 && array->time_axis < 0)
        return FSI_OK;
    FSI_TRY(fsi_check_memory(file->ctx, 16 * size, file->path));
    file->room -= size * (double)item;
    if (file->room < 0)
        return FSI_REFUSE(
            file->ctx,
            "%s: declares more values in %s than it holds, so it is cut short; write it again",
            file->path, name);
    FSI_GOT(array->name = fsi_to_utf8(file->ctx, name));
    FSI_NEW(file->ctx, array->data, (long)size);
    FSI_TRY(check(file, nc_get_var_double(file->id, variable, array->data)));
    unpack(file, variable, type, array->data, (long)size);
    return text_attribute(file, variable, "units", &array->units);
}

/* Plain HDF5 has no shared dimensions, only ones that netCDF makes up, so lengths decide there. */
static fsi_status find_time_dimension(source *file, const fsi_options *options, int n_variables)
{
    file->time_dimension = -1;
    for (int v = 0; v < n_variables; v++) {
        char name[NC_MAX_NAME + 1];
        int rank, dimension;
        FSI_TRY(check(file, nc_inq_var(file->id, v, name, NULL, &rank, NULL, NULL)));
        if (rank != 1 || !fsi_is_time_name(options, name))
            continue;
        FSI_TRY(check(file, nc_inq_vardimid(file->id, v, &dimension)));
        FSI_TRY(check(file, nc_inq_dimname(file->id, dimension, name)));
        if (strncmp(name, "phony_dim", 9) != 0)
            file->time_dimension = dimension;
    }
    return FSI_OK;
}

/* A variable of `count` strings, such as the labels dof(dof) that we and xarray write. */
static fsi_status read_labels(const source *file, const char *name, long count, const char **labels,
                              bool *found)
{
    int variable, rank, dimension;
    nc_type type;
    size_t length = 0;
    *found = nc_inq_varid(file->id, name, &variable) == NC_NOERR &&
             nc_inq_var(file->id, variable, NULL, &type, &rank, NULL, NULL) == NC_NOERR &&
             type == NC_STRING && rank == 1 &&
             nc_inq_vardimid(file->id, variable, &dimension) == NC_NOERR &&
             nc_inq_dimlen(file->id, dimension, &length) == NC_NOERR && (long)length == count;
    if (!*found)
        return FSI_OK;
    char **texts;
    FSI_NEW(file->ctx, texts, count);
    FSI_TRY(check(file, nc_get_var_string(file->id, variable, texts)));
    bool complete = true;
    for (long j = 0; complete && j < count; j++)
        complete = (labels[j] = fsi_to_utf8(file->ctx, texts[j] ? texts[j] : "")) != NULL;
    FSI_TRY(check(file, nc_free_string(length, texts)));
    FSI_GOT(complete);
    return FSI_OK;
}

/* u(series, time, input), with the labels input(input). */
static fsi_status read_inputs(const source *file, const fsi_array *arrays, long count,
                              fsi_trajectory *out)
{
    for (const fsi_array *u = arrays; u < arrays + count; u++) {
        bool labelled;
        if (strcmp(u->name, "u") != 0 || u->rank != 3 || u->shape[0] != out->n_series ||
            u->shape[1] != out->n_times || u->shape[2] > FSI_MAX_INPUTS)
            continue;
        FSI_NEW(file->ctx, out->input_names, u->shape[2]);
        FSI_TRY(read_labels(file, "input", u->shape[2], out->input_names, &labelled));
        out->n_inputs = labelled ? u->shape[2] : 0;
        out->u = u->data;
    }
    return FSI_OK;
}

static long count_attribute(const source *file, const char *name)
{
    const double value = number_attribute(file, NC_GLOBAL, name, 0);
    return value >= 0 && value < 1e16 ? (long)value : 0;
}

static fsi_status read_description(const source *file, fsi_trajectory *out)
{
    const char *components;
    bool labelled;
    FSI_TRY(read_labels(file, "dof", out->n_dof, out->names, &labelled));
    if (labelled)
        out->is_points = fsi_names_are_points(out->names, out->n_dof);
    FSI_TRY(text_attribute(file, NC_GLOBAL, "components", &components));
    if (components)
        out->is_points = strcmp(components, "points") == 0;
    out->train_steps = count_attribute(file, "train_steps");
    out->made.seed = count_attribute(file, "seed");
    out->first_nan = file->has_nan ? file->path : NULL;
    FSI_TRY(text_attribute(file, NC_GLOBAL, "options", &out->made.options));
    return text_attribute(file, NC_GLOBAL, "program_version", &out->made.program_version);
}

static fsi_status open_file(source *file)
{
    int *id, format;
    const char *kind;
    struct stat info;
    FSI_NEW(file->ctx, id, 1);
    /* An absolute path, since netCDF would take some relative ones for addresses to fetch. */
    char *absolute = realpath(file->path, NULL);
    const int code = absolute ? nc_open(absolute, NC_NOWRITE, id) : NC_ENOMEM;
    free(absolute);
    FSI_TRY(check(file, code));
    FSI_TRY(fsi_defer(file->ctx, close_file, id));
    file->id = *id;
    FSI_TRY(check(file, nc_inq_format(file->id, &format)));
    const double size = stat(file->path, &info) == 0 ? (double)info.st_size : 0;
    if (format != NC_FORMAT_NETCDF4 && format != NC_FORMAT_NETCDF4_CLASSIC &&
        size < fsi_netcdf_least_size(file->id, format))
        return FSI_REFUSE(file->ctx,
                          "%s: is shorter than its header says, so it is cut short; write it again",
                          file->path);
    file->room = 2000 * size; /* compression gains at most about a thousandfold */
    FSI_TRY(text_attribute(file, NC_GLOBAL, "kind", &kind));
    if (kind && strncmp(kind, "fsirom ", 7) == 0 && strcmp(kind, "fsirom trajectory") != 0)
        return FSI_REFUSE(file->ctx,
                          "%s: is an %.40s, not a trajectory; check the order of the arguments",
                          file->path, kind);
    return fsi_check_format(file->ctx, file->path,
                            number_attribute(file, NC_GLOBAL, "format_version", 1),
                            FSI_FORMAT_VERSION);
}

static fsi_status read_file(source *file, fsi_ctx *results, const fsi_options *options,
                            fsi_trajectory *out)
{
    int n_variables;
    fsi_array *arrays;
    long count = 0;
    FSI_TRY(open_file(file));
    FSI_TRY(check(file, nc_inq_nvars(file->id, &n_variables)));
    FSI_TRY(find_time_dimension(file, options, n_variables));
    file->ctx = results;
    FSI_NEW(results, arrays, n_variables);
    for (int v = 0; v < n_variables; v++) {
        FSI_TRY(read_variable(file, v, &arrays[count]));
        count += arrays[count].data != NULL;
    }
    FSI_TRY(fsi_trajectory_from_arrays(results, file->path, options, arrays, count, out));
    FSI_TRY(read_inputs(file, arrays, count, out));
    return read_description(file, out);
}

fsi_status fsi_netcdf_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *out)
{
    fsi_ctx handle = fsi_child(ctx); /* owns the open file, which must not outlive this call */
    source file = {.ctx = &handle, .path = path};
    const fsi_status status = read_file(&file, ctx, options, out);
    if (status != FSI_OK && file.ctx == &handle)
        fsi_adopt_error(ctx, &handle);
    fsi_release(&handle, NULL);
    return status;
}
