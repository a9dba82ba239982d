/* Reading MATLAB files, through matio. */
#include "shared/io/arrays.h"
#include "shared/io/formats.h"
#include "shared/io/matrix_file.h"
#include "shared/io/text.h"

#include <math.h>
#include <matio.h>
#include <strings.h>
#include <sys/stat.h>

enum { MOST_VARIABLES = 4096 };

typedef struct {
    fsi_array *arrays;
    long count;
    const char *names, *components; /* our own text variables, or NULL */
    double version;
} contents;

static double element(const void *data, enum matio_types type, size_t i)
{
    switch (type) {
    case MAT_T_DOUBLE:
        return ((const double *)data)[i];
    case MAT_T_SINGLE:
        return ((const float *)data)[i];
    case MAT_T_INT8:
        return ((const int8_t *)data)[i];
    case MAT_T_UINT8:
    case MAT_T_UTF8:
        return ((const uint8_t *)data)[i];
    case MAT_T_INT16:
        return ((const int16_t *)data)[i];
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return ((const uint16_t *)data)[i];
    case MAT_T_INT32:
        return ((const int32_t *)data)[i];
    case MAT_T_UINT32:
        return ((const uint32_t *)data)[i];
    case MAT_T_INT64:
        return (double)((const int64_t *)data)[i];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)data)[i];
    default:
        return NAN;
    }
}

static bool expand_sparse(const matvar_t *variable, double *dense)
{
    const mat_sparse_t *sparse = variable->data;
    if (sparse->njc != variable->dims[1] + 1)
        return false;
    for (size_t j = 0; j < variable->dims[1]; j++)
        for (size_t k = sparse->jc[j]; k < sparse->jc[j + 1]; k++) {
            if (k >= sparse->nir || k >= sparse->ndata || sparse->ir[k] >= variable->dims[0])
                return false;
            dense[j * variable->dims[0] + sparse->ir[k]] =
                element(sparse->data, variable->data_type, k);
        }
    return true;
}

static fsi_status take_text(fsi_ctx *ctx, const matvar_t *variable, contents *file)
{
    const char **slot = strcmp(variable->name, "names") == 0        ? &file->names
                        : strcmp(variable->name, "components") == 0 ? &file->components
                                                                    : NULL;
    if (!slot || !variable->data || variable->data_size != 1)
        return FSI_OK;
    FSI_GOT(*slot = fsi_format(ctx, "%.*s", (int)fmin(1e9, (double)variable->nbytes),
                               (const char *)variable->data));
    FSI_GOT(*slot = fsi_to_utf8(ctx, *slot));
    return FSI_OK;
}

static fsi_status take_numbers(fsi_ctx *ctx, const char *path, const matvar_t *variable,
                               contents *file)
{
    fsi_array array = {.rank = variable->rank, .time_axis = -1};
    double size = 1;
    for (int d = 0; d < array.rank; d++) { /* column-major */
        array.shape[d] = (long)variable->dims[d];
        array.stride[d] = (long)fmin(size, 1e18);
        size *= (double)variable->dims[d];
    }
    if (size == 0 || file->count == MOST_VARIABLES)
        return FSI_OK;
    FSI_TRY(fsi_check_memory(ctx, 16 * size, path));
    FSI_NEW(ctx, array.data, (long)size);
    FSI_GOT(array.name = fsi_to_utf8(ctx, variable->name));
    const bool sparse = variable->class_type == MAT_C_SPARSE;
    if (!variable->data ||
        (sparse ? !expand_sparse(variable, array.data)
                : (double)variable->nbytes < size * (double)Mat_SizeOf(variable->data_type)))
        return FSI_REFUSE(ctx, "%s: the variable %s is damaged; save the file again", path,
                          array.name);
    for (long i = 0; !sparse && i < (long)size; i++)
        array.data[i] = element(variable->data, variable->data_type, (size_t)i);
    if (strcmp(array.name, "format_version") == 0)
        file->version = array.data[0];
    file->arrays[file->count++] = array;
    return FSI_OK;
}

/* The fields of a struct count as variables. */
static fsi_status take(fsi_ctx *ctx, const char *path, matvar_t *variable, contents *file)
{
    const bool is_struct =
        variable->class_type == MAT_C_STRUCT && variable->data && variable->nbytes > 0;
    const size_t count = is_struct ? Mat_VarGetNumberOfFields(variable) : 1;
    for (size_t i = 0; i < count; i++) {
        const matvar_t *v = is_struct ? Mat_VarGetStructFieldByIndex(variable, i, 0) : variable;
        if (!v || !v->name || v->isComplex || v->rank < 2 || v->rank > 3)
            continue;
        if (v->class_type == MAT_C_CHAR)
            FSI_TRY(take_text(ctx, v, file));
        else if (v->class_type >= MAT_C_SPARSE && v->class_type <= MAT_C_UINT64)
            FSI_TRY(take_numbers(ctx, path, v, file));
    }
    return FSI_OK;
}

/* matio reads the lost end of a version 5 file as zeros, so add up the lengths of its elements. */
static bool is_cut_short(const char *path)
{
    struct stat info;
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return true;
    unsigned char tag[8];
    const bool little = fseek(stream, 126, SEEK_SET) == 0 && fgetc(stream) == 'I';
    long end = 128;
    while (fseek(stream, end, SEEK_SET) == 0 && fread(tag, 1, sizeof tag, stream) == sizeof tag) {
        long length = 0;
        for (int b = 0; b < 4; b++)
            length = 256 * length + tag[little ? 7 - b : 4 + b];
        end += 8 + length;
    }
    fclose(stream);
    return stat(path, &info) != 0 || end != info.st_size;
}

static fsi_status load(fsi_ctx *ctx, const char *path, contents *file)
{
    FSI_TRY(fsi_require_file(ctx, path));
    FSI_NEW(ctx, file->arrays, MOST_VARIABLES);
    mat_t *mat = Mat_Open(path, MAT_ACC_RDONLY);
    fsi_status status = FSI_OK;
    if (!mat || (Mat_GetVersion(mat) == MAT_FT_MAT5 && is_cut_short(path)))
        status = FSI_REFUSE(
            ctx, "%s: is damaged or not a MATLAB file; save it again, from Octave with -v7", path);
    for (matvar_t *variable; status == FSI_OK && (variable = Mat_VarReadNext(mat));) {
        status = take(ctx, path, variable, file);
        Mat_VarFree(variable);
    }
    if (mat)
        Mat_Close(mat);
    return status;
}

fsi_status fsi_mat_read_matrix(fsi_ctx *ctx, const char *path, const char *name, fsi_mat *out)
{
    contents file = {0};
    FSI_TRY(load(ctx, path, &file));
    for (const fsi_array *array = file.arrays; array < file.arrays + file.count; array++) {
        if (array->rank != 2 || strcasecmp(array->name, name) != 0)
            continue;
        FSI_CLONE_MAT(ctx, *out, fsi_t(fsi_view(array->data, array->shape[1], array->shape[0])));
        if (!fsi_all_finite(out->rows * out->cols, out->a))
            return FSI_REFUSE(ctx, "%s: %s holds a NaN or an infinity; correct it", path, name);
        return FSI_OK;
    }
    return FSI_REFUSE(ctx, "%s: has no real matrix called %s; save it under that name", path, name);
}

fsi_status fsi_mat_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                        fsi_trajectory *out)
{
    contents file = {0};
    FSI_TRY(load(ctx, path, &file));
    FSI_TRY(fsi_check_format(ctx, path, file.version, FSI_FORMAT_VERSION));
    for (fsi_array *array = file.arrays; file.components && array < file.arrays + file.count;
         array++)
        array->time_axis = array->rank == 3 ? 1 : 0; /* our own layout */
    long kept = 0;
    for (long i = 0; i < file.count; i++)
        if (!file.components || (strcmp(file.arrays[i].name, "seed") != 0 &&
                                 strcmp(file.arrays[i].name, "format_version") != 0))
            file.arrays[kept++] = file.arrays[i];
    FSI_TRY(fsi_trajectory_from_arrays(ctx, path, options, file.arrays, kept, out));
    if (file.components)
        out->is_points = strcmp(file.components, "points") == 0;
    fsi_split_lines((char *)file.names, out->names, out->n_dof);
    if (!fsi_all_finite(out->n_series * out->n_times * out->n_dof, out->x))
        out->first_nan = path;
    return FSI_OK;
}

fsi_status fsi_mat_check_whole(fsi_ctx *ctx, const char *path)
{
    contents file = {0};
    FSI_TRY(load(ctx, path, &file));
    return file.components ? FSI_OK : FSI_FAIL(ctx, "%s: is cut short", path);
}
