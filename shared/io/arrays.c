#include "shared/io/arrays.h"

#include "shared/io/columns.h"

#include <math.h>
#include <strings.h>

/* A variable seen as series × time × dof. */
typedef struct {
    const fsi_array *array;
    long shape[3], stride[3];
} arranged;

static long size_of(const fsi_array *array)
{
    long size = 1;
    for (int d = 0; d < array->rank; d++)
        size *= array->shape[d];
    return size;
}

static bool is_vector(const fsi_array *array)
{
    return array->rank == 1 || (array->rank == 2 && (array->shape[0] == 1 || array->shape[1] == 1));
}

/* Where the file does not say, the time axis is the one of that length, trying ours first. */
static bool arrange(const fsi_array *array, long n_times, arranged *out)
{
    int time = array->time_axis;
    for (int d = 0; time < 0 && d < array->rank; d++) {
        const int axis = array->rank == 3 ? (d + 1) % 3 : d;
        if (array->shape[axis] == n_times)
            time = axis;
    }
    if (time < 0 || array->shape[time] != n_times)
        return false;
    *out = (arranged){array, {1, n_times, 1}, {0, array->stride[time], 0}};
    for (int d = array->rank - 1, slot = 2; d >= 0; d--) {
        if (d == time)
            continue;
        out->shape[slot] = array->shape[d];
        out->stride[slot] = array->stride[d];
        slot = 0;
    }
    return out->shape[0] > 0 && out->shape[2] > 0;
}

static const fsi_array *find(const fsi_array *arrays, long count, const char *name)
{
    for (long i = 0; i < count; i++)
        if (strcasecmp(arrays[i].name, name) == 0)
            return &arrays[i];
    return NULL;
}

static fsi_status gather(fsi_ctx *ctx, const arranged *parts, long count, fsi_trajectory *out)
{
    long column = 0;
    for (const arranged *part = parts; part < parts + count; part++) {
        for (long j = 0; j < part->shape[2]; j++, column++) {
            const char *name = part->array->name;
            FSI_GOT(out->names[column] =
                        part->shape[2] > 1 ? fsi_format(ctx, "%s%ld", name, j + 1) : name);
        }
        for (long s = 0; s < out->n_series; s++)
            for (long k = 0; k < out->n_times; k++)
                for (long j = 0; j < part->shape[2]; j++)
                    fsi_sample(out, s, k)[column - part->shape[2] + j] =
                        part->array
                            ->data[s * part->stride[0] + k * part->stride[1] + j * part->stride[2]];
    }
    out->units = count == 1 ? parts->array->units : NULL;
    out->is_points =
        count == 1 ? fsi_looks_like_points(out) : fsi_names_are_points(out->names, out->n_dof);
    return count == 1 && out->is_points ? fsi_default_names(ctx, out->n_dof, true, &out->names)
                                        : FSI_OK;
}

/* A lone matrix is a table whose first column is the time. */
static fsi_status from_table(fsi_ctx *ctx, fsi_array table, fsi_trajectory *out)
{
    FSI_TRY(fsi_trajectory_new(ctx, 1, table.shape[0], table.shape[1] - 1, false, out));
    for (long k = 0; k < out->n_times; k++)
        out->time[k] = table.data[k * table.stride[0]];
    table.data += table.stride[1];
    table.name = "x";
    const arranged values = {
        &table, {1, out->n_times, out->n_dof}, {0, table.stride[0], table.stride[1]}};
    return gather(ctx, &values, 1, out);
}

fsi_status fsi_trajectory_from_arrays(fsi_ctx *ctx, const char *path, const fsi_options *options,
                                      const fsi_array *arrays, long count, fsi_trajectory *out)
{
    const fsi_array *time = NULL, *step = find(arrays, count, "step"),
                    *x = find(arrays, count, "x");
    for (long i = 0; i < count; i++)
        if (is_vector(&arrays[i]) &&
            (fsi_is_time_name(options, arrays[i].name)
                 ? !time || strlen(arrays[i].name) > 1
                 : !time && arrays[i].units && strstr(arrays[i].units, " since ")))
            time = &arrays[i];
    if (!time && count == 1 && arrays->rank == 2 && arrays->shape[0] > 1 && arrays->shape[1] > 1)
        return from_table(ctx, *arrays, out);
    if (!time || size_of(time) == 0)
        return FSI_REFUSE(ctx,
                          "%s: is not a trajectory: it has no times in a variable called time or "
                          "t; name one with --time-column",
                          path);
    const long n_times = size_of(time);
    arranged *parts;
    long n_parts = 0, n_dof = 0;
    FSI_NEW(ctx, parts, count + 1);
    const bool only_x = x && !is_vector(x) && arrange(x, n_times, parts);
    for (const fsi_array *array = arrays; array < arrays + count; array++) {
        if (array == time || array == step || (only_x && array != x) ||
            strstr(array->name, "_bnds") || !arrange(array, n_times, &parts[n_parts]) ||
            parts[n_parts].shape[0] != parts[0].shape[0])
            continue;
        n_dof += parts[n_parts++].shape[2];
    }
    if (n_parts == 0)
        return FSI_REFUSE(ctx,
                          "%s: no variable has the %ld samples that %s has; store the values as "
                          "x(series, time, dof)",
                          path, n_times, time->name);
    FSI_TRY(fsi_trajectory_new(ctx, parts->shape[0], n_times, n_dof, false, out));
    fsi_copy(n_times, time->data, out->time);
    if (step && size_of(step) == n_times && fsi_all_finite(n_times, step->data))
        fsi_copy(n_times, step->data, out->step);
    out->time_units = time->units;
    return gather(ctx, parts, n_parts, out);
}
