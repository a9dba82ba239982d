/* Trajectories from netCDF files of any format and from plain HDF5 files. */
#include "shared/io/assemble.h"
#include "shared/io/formats.h"
#include "shared/io/netcdf_values.h"
#include "shared/io/roles.h"
#include "shared/text/text.h"

#include <math.h>
#include <netcdf.h>
#include <netcdf_filter.h>
#include <sys/stat.h>

enum { DEEPEST = 8, MOST_FILTERS = 32 };

typedef struct {
    fsi_ctx *ctx;
    const char *path;
    int id; /* of the file, or of a group in it */
    const char *group;
    double room; /* bytes of values that the file can still hold */
    fsi_contents contents;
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

/* Plain HDF5 has no shared dimensions, only ones that netCDF makes up, so lengths decide there. */
static fsi_status read_shape(const source *file, int variable, fsi_array *array)
{
    int dimensions[FSI_MOST_AXES];
    FSI_TRY(check(file, nc_inq_vardimid(file->id, variable, dimensions)));
    for (int axis = 0; axis < array->rank; axis++) {
        char name[NC_MAX_NAME + 1];
        size_t length;
        FSI_TRY(check(file, nc_inq_dim(file->id, dimensions[axis], name, &length)));
        array->shape[axis] = (long)fmin((double)length, 1e18);
        if (strncmp(name, "phony_dim", 9) != 0)
            FSI_GOT(array->axis_names[axis] = fsi_to_utf8(file->ctx, name));
    }
    return FSI_OK;
}

/* Where one axis alone gives the components, a variable of its name may label them. */
static fsi_status label_components(const source *file, fsi_array *array)
{
    int labelled = -1, unlabelled = 0;
    for (int axis = 0; axis < array->rank && array->rank > 1; axis++) {
        const char *name = array->axis_names[axis], **labels;
        bool found = false;
        if (name && fsi_names_series(name))
            continue;
        if (name && array->shape[axis] <= FSI_MAX_COMPONENTS) {
            FSI_NEW(file->ctx, labels, array->shape[axis]);
            FSI_TRY(read_labels(file, name, array->shape[axis], labels, &found));
            array->labels = found ? labels : array->labels;
        }
        labelled = found ? axis : labelled;
        unlabelled += !found;
    }
    array->n_labels = labelled >= 0 && unlabelled == 1 ? array->shape[labelled] : 0;
    return FSI_OK;
}

static fsi_status refuse_filter(const source *file, int variable, const char *name)
{
    static const struct {
        unsigned id;
        const char *name;
    } filters[] = {{307, "bzip2"},        {32000, "LZF"}, {32001, "Blosc"},    {32004, "LZ4"},
                   {32008, "bitshuffle"}, {32013, "ZFP"}, {32015, "Zstandard"}};
    unsigned ids[MOST_FILTERS] = {0};
    size_t count = 0;
    const char *filter = "a filter";
    if (nc_inq_var_filter_ids(file->id, variable, &count, NULL) == NC_NOERR &&
        count <= MOST_FILTERS && nc_inq_var_filter_ids(file->id, variable, &count, ids) == NC_NOERR)
        for (long k = 0; k < (long)count * FSI_COUNT(filters); k++)
            if (ids[k / FSI_COUNT(filters)] == filters[k % FSI_COUNT(filters)].id)
                filter = filters[k % FSI_COUNT(filters)].name;
    return FSI_REFUSE(file->ctx,
                      "%s: %.40s is compressed with %s, and that compression filter is not "
                      "installed; write it with gzip, or set HDF5_PLUGIN_PATH to the filter",
                      file->path, name, filter);
}

static fsi_status read_values(source *file, int variable, nc_type type, fsi_array *array)
{
    size_t item = 0;
    FSI_TRY(check(file, nc_inq_type(file->id, type, NULL, &item)));
    FSI_TRY(read_shape(file, variable, array));
    FSI_TRY(fsi_lay_out_array(file->ctx, file->path, false, array));
    file->room -= (double)fsi_array_size(array) * (double)item;
    if (file->room < 0)
        return FSI_REFUSE(
            file->ctx,
            "%s: declares more values in %s than it holds, so it is cut short; write it again",
            file->path, array->name);
    const int code = fsi_decode_variable(file->id, variable, file->path, array);
    if (code == NC_ENOFILTER || code == NC_EFILTER)
        return refuse_filter(file, variable, array->name);
    FSI_TRY(check(file, code));
    FSI_TRY(text_attribute(file, variable, "units", &array->units));
    FSI_TRY(text_attribute(file, variable, "calendar", &array->calendar));
    return label_components(file, array);
}

static fsi_status read_variable(source *file, int variable)
{
    char name[NC_MAX_NAME + 1];
    int rank, dimension;
    nc_type type;
    fsi_array *array;
    FSI_TRY(check(file, nc_inq_var(file->id, variable, name, &type, &rank, NULL, NULL)));
    FSI_TRY(fsi_add_array(file->ctx, &file->contents, &array));
    FSI_GOT(array->name = fsi_to_utf8(file->ctx, name));
    array->group = file->group;
    array->is_bookkeeping = rank == 1 && nc_inq_dimid(file->id, name, &dimension) == NC_NOERR;
    array->unfit = type == NC_CHAR || type == NC_STRING ? "text"
                   : type > NC_STRING                   ? "not real numbers"
                   : rank > FSI_MOST_AXES               ? "too many axes"
                                                        : NULL;
    if (array->unfit)
        return FSI_OK;
    array->rank = rank;
    return read_values(file, variable, type, array);
}

static fsi_status read_group(source *file, int depth)
{
    const int id = file->id;
    const char *group = file->group;
    int count, *inner;
    FSI_TRY(check(file, nc_inq_nvars(id, &count)));
    for (int v = 0; v < count; v++)
        FSI_TRY(read_variable(file, v));
    FSI_TRY(check(file, nc_inq_grps(id, &count, NULL)));
    FSI_NEW(file->ctx, inner, count);
    FSI_TRY(check(file, nc_inq_grps(id, NULL, inner)));
    for (int k = 0; k < count && depth < DEEPEST; k++) {
        char name[NC_MAX_NAME + 1];
        FSI_TRY(check(file, nc_inq_grpname(file->id = inner[k], name)));
        FSI_GOT(file->group = fsi_format(file->ctx, "%s/%s", group ? group : "", name));
        FSI_TRY(read_group(file, depth + 1));
    }
    file->id = id;
    return FSI_OK;
}

static long count_attribute(const source *file, const char *name)
{
    const double value = fsi_number_attribute(file->id, NC_GLOBAL, name, 0);
    return value >= 0 && value < 1e16 ? (long)value : 0;
}

static fsi_status read_description(const source *file, fsi_trajectory *out)
{
    out->train_steps = count_attribute(file, "train_steps");
    out->made.seed = count_attribute(file, "seed");
    FSI_TRY(text_attribute(file, NC_GLOBAL, "options", &out->made.options));
    return text_attribute(file, NC_GLOBAL, "program_version", &out->made.program_version);
}

static fsi_status open_file(source *file)
{
    int *id, format;
    const char *kind;
    struct stat info;
    FSI_NEW(file->ctx, id, 1);
    const char *plain;
    FSI_TRY(fsi_plain_path(file->ctx, file->path, false, &plain));
    FSI_TRY(check(file, nc_open(plain, NC_NOWRITE, id)));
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
                            fsi_number_attribute(file->id, NC_GLOBAL, "format_version", 1),
                            FSI_FORMAT_VERSION);
}

static fsi_status read_file(source *file, fsi_ctx *results, const fsi_options *options,
                            fsi_trajectory *out)
{
    FSI_TRY(open_file(file));
    file->ctx = results;
    FSI_TRY(text_attribute(file, NC_GLOBAL, "components", &file->contents.components));
    FSI_TRY(read_group(file, 0));
    if (!fsi_find_array(&file->contents, "x"))
        file->contents.components = NULL;
    FSI_TRY(fsi_assemble_trajectory(results, &file->contents, options, out));
    return read_description(file, out);
}

fsi_status fsi_netcdf_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *out)
{
    fsi_ctx handle = fsi_child(ctx); /* owns the open file, which must not outlive this call */
    source file = {.ctx = &handle, .path = path, .contents.path = path};
    const fsi_status status = read_file(&file, ctx, options, out);
    if (status != FSI_OK && file.ctx == &handle)
        fsi_adopt_error(ctx, &handle);
    fsi_release(&handle, NULL);
    return status;
}
