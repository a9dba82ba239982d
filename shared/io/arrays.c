#include "shared/io/arrays.h"
#include "shared/text/text.h"

#include <math.h>

fsi_status fsi_add_array(fsi_ctx *ctx, fsi_contents *contents, fsi_array **out)
{
    const fsi_array *earlier = contents->arrays;
    if (contents->count == contents->room) {
        FSI_NEW(ctx, contents->arrays, contents->room = 2 * contents->room + 8);
        for (long k = 0; k < contents->count; k++)
            contents->arrays[k] = earlier[k];
    }
    *out = &contents->arrays[contents->count++];
    return FSI_OK;
}

fsi_status fsi_lay_out_array(fsi_ctx *ctx, const char *path, bool by_columns, fsi_array *array)
{
    double size = 1;
    for (int k = 0; k < array->rank; k++) {
        const int axis = by_columns ? k : array->rank - 1 - k;
        array->stride[axis] = (long)fmin(size, 1e18);
        size *= (double)array->shape[axis];
    }
    FSI_TRY(fsi_check_memory(ctx, 16 * size, path));
    FSI_NEW(ctx, array->data, (long)size);
    return FSI_OK;
}

fsi_status fsi_add_imaginary_parts(fsi_ctx *ctx, fsi_contents *contents, double *parts)
{
    const fsi_array *last = &contents->arrays[contents->count - 1];
    const char *name = last->name;
    fsi_array *added;
    long k = 0;
    while (k < fsi_array_size(last) && parts[k] == 0)
        k++;
    if (k == fsi_array_size(last))
        return FSI_OK;
    FSI_TRY(fsi_add_array(ctx, contents, &added));
    *added = added[-1];
    added->data = parts;
    FSI_GOT(added[-1].name = fsi_format(ctx, "%s_re", name));
    FSI_GOT(added->name = fsi_format(ctx, "%s_im", name));
    fsi_notice(ctx, "%s: %.40s is complex, so it is read as %.40s_re and %.40s_im", contents->path,
               name, name, name);
    return FSI_OK;
}

long fsi_array_size(const fsi_array *array)
{
    long size = array->data != NULL;
    for (int axis = 0; axis < array->rank; axis++)
        size *= array->shape[axis];
    return size;
}

bool fsi_is_vector(const fsi_array *array)
{
    int long_axes = 0;
    for (int axis = 0; axis < array->rank; axis++)
        long_axes += array->shape[axis] != 1;
    return array->data && long_axes <= 1;
}

double fsi_vector_at(const fsi_array *array, long k)
{
    int axis = 0;
    while (axis + 1 < array->rank && array->shape[axis] == 1)
        axis++;
    return array->data[k * array->stride[axis]];
}

const fsi_array *fsi_find_array(const fsi_contents *contents, const char *name)
{
    for (long k = 0; k < contents->count; k++)
        if (!contents->arrays[k].group && strcmp(contents->arrays[k].name, name) == 0)
            return &contents->arrays[k];
    return NULL;
}

fsi_status fsi_recognise_ours(fsi_ctx *ctx, fsi_contents *contents, const char *labels)
{
    const fsi_array *version = fsi_find_array(contents, "format_version");
    fsi_array *x = (fsi_array *)fsi_find_array(contents, "x"),
              *time = (fsi_array *)fsi_find_array(contents, "time");
    if (version && fsi_array_size(version) > 0)
        FSI_TRY(fsi_check_format(ctx, contents->path, *version->data, FSI_FORMAT_VERSION));
    if (!contents->components || !x || !time || x->rank < 2 || x->rank > 3) {
        contents->components = NULL;
        return FSI_OK;
    }
    char *lines = fsi_format(ctx, "%s", labels ? labels : "");
    FSI_GOT(lines);
    time->axis_names[0] = x->axis_names[x->rank - 2] = "time";
    x->axis_names[x->rank - 1] = "dof";
    x->axis_names[0] = x->rank == 3 ? "series" : "time";
    x->n_labels = fsi_array_size(x) > 0 ? x->shape[x->rank - 1] : 0;
    FSI_TRY(fsi_default_names(ctx, x->n_labels, strcmp(contents->components, "points") == 0,
                              &x->labels));
    fsi_split_lines(lines, x->labels, x->n_labels);
    return FSI_OK;
}
