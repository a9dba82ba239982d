/* Reading MATLAB files, through matio. */
#include "shared/io/assemble.h"
#include "shared/io/formats.h"
#include "shared/io/matlab_padding.h"
#include "shared/io/matlab_size.h"
#include "shared/io/matrix_file.h"
#include "shared/text/text.h"

#include <math.h>
#include <matio.h>
#include <strings.h>

enum { DEEPEST = 8, MOST_VARIABLES = 100000 };

typedef struct {
    fsi_contents contents;
    const char *names; /* our own text variable, or NULL */
} mat_file;

/* Where a variable lies. */
typedef struct {
    const char *name, *group;
    bool is_in_element;
    int depth;
} place;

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

static bool expand_sparse(const matvar_t *variable, const void *values, double *dense)
{
    const mat_sparse_t *sparse = variable->data;
    if (sparse->njc != variable->dims[1] + 1)
        return false;
    for (size_t j = 0; j < variable->dims[1]; j++)
        for (size_t k = sparse->jc[j]; k < sparse->jc[j + 1]; k++) {
            if (k >= sparse->nir || k >= sparse->ndata || sparse->ir[k] >= variable->dims[0])
                return false;
            dense[j * variable->dims[0] + sparse->ir[k]] = element(values, variable->data_type, k);
        }
    return true;
}

/* Copy a variable's real or imaginary parts. False if it is damaged. */
static bool copy_part(const matvar_t *variable, bool is_imaginary, long size, double *out)
{
    const bool is_sparse = variable->class_type == MAT_C_SPARSE;
    const void *values =
        variable->data && is_sparse ? ((const mat_sparse_t *)variable->data)->data : variable->data;
    if (values && variable->isComplex)
        values = is_imaginary ? ((const mat_complex_split_t *)values)->Im
                              : ((const mat_complex_split_t *)values)->Re;
    if (is_sparse)
        return variable->data && (!values || expand_sparse(variable, values, out));
    if (!values ||
        (double)variable->nbytes < (double)size * (double)Mat_SizeOf(variable->data_type))
        return false;
    for (long i = 0; i < size; i++)
        out[i] = element(values, variable->data_type, (size_t)i);
    return true;
}

static fsi_status take_numbers(fsi_ctx *ctx, const matvar_t *variable, fsi_array *array,
                               fsi_contents *contents)
{
    double *imaginary = NULL;
    array->rank = variable->rank;
    for (int axis = 0; axis < array->rank; axis++)
        array->shape[axis] = (long)fmin((double)variable->dims[axis], 1e18);
    FSI_TRY(fsi_lay_out_array(ctx, contents->path, true, array));
    const long size = fsi_array_size(array);
    if (variable->isComplex)
        FSI_NEW(ctx, imaginary, size);
    if (size > 0 && (!copy_part(variable, false, size, array->data) ||
                     (imaginary && !copy_part(variable, true, size, imaginary))))
        return FSI_REFUSE(ctx, "%s: the variable %s is damaged; save the file again",
                          contents->path, array->name);
    array->first_nan = fsi_all_finite(size, array->data) ? NULL : contents->path;
    return imaginary ? fsi_add_imaginary_parts(ctx, contents, imaginary) : FSI_OK;
}

static fsi_status take_text(fsi_ctx *ctx, const matvar_t *variable, const char *name,
                            mat_file *file)
{
    const char **slot = strcmp(name, "names") == 0        ? &file->names
                        : strcmp(name, "components") == 0 ? &file->contents.components
                                                          : NULL;
    if (!slot || !variable->data || variable->data_size != 1)
        return FSI_OK;
    FSI_GOT(*slot = fsi_format(ctx, "%.*s", (int)fmin(1e9, (double)variable->nbytes),
                               (const char *)variable->data));
    FSI_GOT(*slot = fsi_to_utf8(ctx, *slot));
    return FSI_OK;
}

static fsi_status take(fsi_ctx *ctx, matvar_t *variable, place at, mat_file *file);

static size_t count_elements(const matvar_t *variable, size_t pointers_each)
{
    double count = variable->data && pointers_each > 0;
    for (int axis = 0; axis < variable->rank; axis++)
        count *= (double)variable->dims[axis];
    return count * (double)(pointers_each * sizeof(matvar_t *)) <= (double)variable->nbytes
               ? (size_t)count
               : 0;
}

static fsi_status enter(fsi_ctx *ctx, place outer, size_t index, size_t count, place *inner)
{
    *inner = (place){.group = fsi_format(ctx, "%s/%s(%zu)", outer.group ? outer.group : "",
                                         outer.name, index + 1),
                     .is_in_element = count > 1,
                     .depth = outer.depth + 1};
    FSI_GOT(inner->group);
    return FSI_OK;
}

static fsi_status take_struct(fsi_ctx *ctx, matvar_t *variable, place at, mat_file *file)
{
    const size_t fields = Mat_VarGetNumberOfFields(variable),
                 count = count_elements(variable, fields);
    char *const *names = Mat_VarGetStructFieldnames(variable);
    for (size_t k = 0; names && k < count * fields; k++) {
        place inner;
        FSI_TRY(enter(ctx, at, k / fields, count, &inner));
        inner.name = names[k % fields];
        FSI_TRY(
            take(ctx, Mat_VarGetStructFieldByIndex(variable, k % fields, k / fields), inner, file));
    }
    return FSI_OK;
}

static bool is_rising_vector(const matvar_t *v)
{
    if (!v || !v->data || v->class_type != MAT_C_DOUBLE || v->data_type != MAT_T_DOUBLE ||
        v->isComplex || v->rank != 2 || (v->dims[0] > 1) == (v->dims[1] > 1))
        return false;
    const double *x = v->data;
    size_t k = 1;
    while (k < v->nbytes / sizeof *x && x[k] > x[k - 1])
        k++;
    return k == v->dims[0] * v->dims[1];
}

/* Rows {t, x, ...} are series. Otherwise each cell is one. */
static fsi_status take_cells(fsi_ctx *ctx, matvar_t *variable, place at, mat_file *file)
{
    const size_t count = count_elements(variable, 1);
    matvar_t **cells = variable->data;
    const bool has_times =
        count > 0 && variable->rank == 2 && variable->dims[1] > 1 && is_rising_vector(cells[0]);
    const size_t rows = has_times ? variable->dims[0] : count;
    for (size_t k = 0; k < count; k++) {
        const size_t column = k / rows;
        place inner;
        FSI_TRY(enter(ctx, at, k % rows, rows, &inner));
        FSI_GOT(inner.name = !has_times    ? at.name
                             : column == 0 ? "time"
                             : column == 1 ? "x"
                                           : fsi_format(ctx, "column%zu_", column + 1));
        FSI_TRY(take(ctx, cells[k], inner, file));
    }
    return FSI_OK;
}

static fsi_status take(fsi_ctx *ctx, matvar_t *variable, place at, mat_file *file)
{
    fsi_array *array;
    if (!variable || !at.name)
        return FSI_OK;
    if (file->contents.count >= MOST_VARIABLES)
        return FSI_REFUSE(
            ctx, "%s: has more variables than the limit of 10^5; save only those that are wanted",
            file->contents.path);
    if (variable->class_type == MAT_C_STRUCT && at.depth < DEEPEST)
        return take_struct(ctx, variable, at, file);
    if (variable->class_type == MAT_C_CELL && at.depth < DEEPEST)
        return take_cells(ctx, variable, at, file);
    FSI_TRY(fsi_add_array(ctx, &file->contents, &array));
    FSI_GOT(array->name = fsi_to_utf8(ctx, at.name));
    array->group = at.group;
    if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64 &&
        variable->rank <= FSI_MOST_AXES) {
        array->is_in_element = at.is_in_element;
        return take_numbers(ctx, variable, array, &file->contents);
    }
    array->unfit = variable->class_type == MAT_C_CHAR ? "text" : "not an array of numbers";
    return variable->class_type == MAT_C_CHAR && !at.group ? take_text(ctx, variable, at.name, file)
                                                           : FSI_OK;
}

static fsi_status load(fsi_ctx *ctx, const char *path, mat_file *file)
{
    *file = (mat_file){.contents.path = path};
    FSI_TRY(fsi_require_file(ctx, path));
    const char *readable;
    FSI_TRY(fsi_matlab_terminate_classes(ctx, path, &readable));
    mat_t *mat = Mat_Open(readable, MAT_ACC_RDONLY);
    fsi_status status = FSI_OK;
    if (!mat || (Mat_GetVersion(mat) != MAT_FT_MAT73 &&
                 fsi_matlab_is_cut_short(path, Mat_GetVersion(mat) == MAT_FT_MAT4)))
        status = FSI_REFUSE(
            ctx,
            "%s: is cut short, damaged or not a MATLAB file; save it again, from Octave with -v7",
            path);
    for (matvar_t *variable; status == FSI_OK && (variable = Mat_VarReadNext(mat));) {
        status = take(ctx, variable, (place){.name = variable->name}, file);
        Mat_VarFree(variable);
    }
    if (mat)
        Mat_Close(mat);
    return status;
}

/* How well an array matches the letter. An exact name counts most, and then lying at the top rather
 * than in a struct. */
static int match_score(const fsi_array *array, char letter)
{
    return 1 + 2 * (*array->name == letter) + !array->group;
}

static const fsi_array *find_matrix(const fsi_contents *contents, const char *name)
{
    const fsi_array *found = NULL;
    int best = 0;
    for (const fsi_array *array = contents->arrays; array < contents->arrays + contents->count;
         array++) {
        const int merit = match_score(array, *name);
        if (array->data && array->rank == 2 && strcasecmp(array->name, name) == 0 && merit > best) {
            best = merit;
            found = array;
        }
    }
    return found;
}

fsi_status fsi_matlab_read_matrices(fsi_ctx *ctx, const char *path, const char *names, fsi_mat *out)
{
    mat_file file;
    FSI_TRY(load(ctx, path, &file));
    for (; *names; names++, out++) {
        const fsi_array *array = find_matrix(&file.contents, (char[]){*names, '\0'});
        *out = (fsi_mat){0};
        const fsi_array *imaginary =
            find_matrix(&file.contents, (char[]){*names, '_', 'i', 'm', '\0'});
        if (imaginary && (!array || match_score(imaginary, *names) > match_score(array, *names)))
            return FSI_REFUSE(ctx, "%s: %c is complex; give a real system", path, *names);
        if (!array)
            continue;
        FSI_CLONE_MAT(ctx, *out, fsi_t(fsi_view(array->data, array->shape[1], array->shape[0])));
        if (!fsi_all_finite(out->rows * out->cols, out->a))
            return FSI_REFUSE(ctx, "%s: %c holds a NaN or an infinity; correct it", path, *names);
    }
    return FSI_OK;
}

fsi_status fsi_matlab_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                           fsi_trajectory *out)
{
    mat_file file;
    FSI_TRY(load(ctx, path, &file));
    FSI_TRY(fsi_recognise_ours(ctx, &file.contents, file.names));
    return fsi_assemble_trajectory(ctx, &file.contents, options, out);
}

fsi_status fsi_matlab_check_whole(fsi_ctx *ctx, const char *path)
{
    mat_file file;
    FSI_TRY(load(ctx, path, &file));
    return file.contents.components ? FSI_OK : FSI_FAIL(ctx, "%s: is cut short", path);
}
