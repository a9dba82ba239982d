#include "shared/io/series_view.h"

#include "shared/io/roles.h"

#include <strings.h>

enum { LONGEST_LIST = 300, FEWEST_SAMPLES = 6, NO_AXIS = -1 };

typedef struct {
    const fsi_contents *contents;
    const fsi_options *options;
    const fsi_array **arrays;
    long count;
    bool is_table;
} group;

fsi_status fsi_list_reason(fsi_ctx *ctx, const char **list, const char *name, const char *reason)
{
    const size_t length = strlen(*list);
    if (length < LONGEST_LIST)
        FSI_GOT(*list = fsi_format(ctx, "%s%s%.40s (%s)", *list, length ? ", " : "", name, reason));
    else if ((*list)[length - 1] != '.')
        FSI_GOT(*list = fsi_format(ctx, "%s, ...", *list));
    return FSI_OK;
}

static bool rises_along(const fsi_array *matrix, int axis)
{
    bool rises = true;
    for (long k = 1; rises && k < matrix->shape[axis]; k++)
        rises =
            matrix->data[k * matrix->stride[axis]] > matrix->data[(k - 1) * matrix->stride[axis]];
    return rises;
}

static const fsi_array *largest_of(const group *g, long *others)
{
    const fsi_array *largest = NULL;
    *others = -1;
    for (long k = 0; k < g->count; k++) {
        *others += fsi_array_size(g->arrays[k]) > 1;
        if (fsi_array_size(g->arrays[k]) > (largest ? fsi_array_size(largest) : 0))
            largest = g->arrays[k];
    }
    return largest;
}

/* Rows are samples, unless they are too few, or only the first row could be a time. */
static int sample_axis_of(const fsi_array *matrix, bool has_time)
{
    if (matrix->rank < 2 || matrix->shape[1] <= matrix->shape[0])
        return 0;
    return (has_time && rises_along(matrix, 1) && !rises_along(matrix, 0)) ||
           (matrix->shape[0] < FEWEST_SAMPLES &&
            (!has_time || (matrix->shape[1] >= 2L * FEWEST_SAMPLES && rises_along(matrix, 1))));
}

/* A lone matrix is a table without names. */
static fsi_status split_into_columns(fsi_ctx *ctx, const fsi_array *matrix, group *g)
{
    const int along = sample_axis_of(matrix, !fsi_given(g->options, OPT_SAMPLE_TIME));
    fsi_array *columns;
    g->count = matrix->shape[1 - along];
    g->is_table = true;
    FSI_TRY(fsi_check_memory(ctx, (double)g->count * sizeof *columns, g->contents->path));
    FSI_NEW(ctx, columns, g->count);
    FSI_NEW(ctx, g->arrays, g->count);
    for (long j = 0; j < g->count; j++) {
        columns[j] = (fsi_array){.name = "",
                                 .rank = 1,
                                 .shape = {matrix->shape[along]},
                                 .stride = {matrix->stride[along]},
                                 .data = matrix->data + j * matrix->stride[1 - along],
                                 .first_nan = matrix->first_nan};
        g->arrays[j] = &columns[j];
    }
    return FSI_OK;
}

static fsi_status refuse_without_time(fsi_ctx *ctx, const group *g, const fsi_array *first)
{
    const char *path = g->contents->path;
    if (fsi_given(g->options, OPT_TIME_COLUMN))
        return FSI_REFUSE(ctx, "%s: has no column '%s'; correct --time-column", path,
                          fsi_string(g->options, OPT_TIME_COLUMN));
    if (first)
        return FSI_REFUSE(
            ctx,
            "%s: has no time: its first column, %.40s, is a coordinate; give the time between rows "
            "with --sample-time, or name a column with --time-column",
            path, first->name);
    return FSI_REFUSE(ctx,
                      "%s: is not a trajectory: it has no times in a variable called time or t; "
                      "name one with --time-column, or give --sample-time",
                      path);
}

static fsi_status choose_time(fsi_ctx *ctx, group *g, fsi_series_view *out)
{
    long others;
    const fsi_array *largest = largest_of(g, &others);
    const bool is_sampled = fsi_given(g->options, OPT_SAMPLE_TIME);
    out->time = fsi_find_time(g->options, g->arrays, g->count);
    if (!largest || (!out->time && fsi_given(g->options, OPT_TIME_COLUMN)))
        return refuse_without_time(ctx, g, NULL);
    if (!out->time && !is_sampled && !g->is_table && others == 0 && largest->rank == 2 &&
        !fsi_is_vector(largest)) {
        out->lacks_names = true;
        FSI_TRY(split_into_columns(ctx, largest, g));
    }
    out->time_is_a_guess = !out->time || !fsi_is_plainly_time(g->options, out->time->name);
    if (out->time && is_sampled && !out->time_is_a_guess)
        fsi_notice(ctx, "%s: has the time column %.40s, so --sample-time is not used",
                   g->contents->path, out->time->name);
    if (is_sampled && out->time_is_a_guess) {
        out->time = NULL;
        out->n_times = largest->shape[sample_axis_of(largest, false)];
        return FSI_OK;
    }
    if (!out->time && (!g->is_table || fsi_names_a_coordinate(g->arrays[0]->name)))
        return refuse_without_time(ctx, g, g->is_table ? g->arrays[0] : NULL);
    out->time = out->time ? out->time : g->arrays[0];
    out->n_times = fsi_array_size(out->time);
    return FSI_OK;
}

/* The array's axis of time. It has the length of the time, and the same name if both have one. Of
 * three axes the middle one is tried first, as in our files. */
static int find_time_axis(const fsi_array *array, const fsi_series_view *view)
{
    const char *name = view->time ? view->time->axis_names[0] : NULL;
    for (int k = 0; array->data && k < array->rank; k++) {
        const int axis = array->rank == 3 && view->time ? (k + 1) % 3 : k;
        const char *own = array->axis_names[axis];
        if (array->shape[axis] == view->n_times && (!name || !own || strcmp(own, name) == 0))
            return axis;
    }
    return NO_AXIS;
}

/* The array's axis of series: one with such a name, or else the first of three with the time in the
 * middle, as in our files. */
static int find_series_axis(const fsi_array *array, int time_axis)
{
    for (int axis = 0; axis < array->rank; axis++)
        if (axis != time_axis && array->axis_names[axis] &&
            fsi_names_series(array->axis_names[axis]))
            return axis;
    return array->rank == 3 && time_axis == 1 &&
                   !(array->axis_names[0] && fsi_names_a_coordinate(array->axis_names[0]))
               ? 0
               : NO_AXIS;
}

/* Whether a vector such as x holds the coordinates of a grid that happens to have as many nodes as
 * there are samples. */
static bool is_a_grid(const group *g, const fsi_array *array, long n_times)
{
    if (g->is_table || !fsi_is_vector(array) || strlen(array->name) != 1 ||
        !fsi_names_a_coordinate(array->name) || array->axis_names[0])
        return false;
    for (long k = 0; k < g->count; k++) {
        int alike = 0;
        for (int axis = 0; g->arrays[k]->data && axis < g->arrays[k]->rank; axis++)
            alike += g->arrays[k]->shape[axis] == n_times;
        if (alike > 1)
            return true;
    }
    return false;
}

static fsi_status add_columns(fsi_ctx *ctx, const fsi_array *array, int time_axis, int series_axis,
                              const char *unfit, fsi_series_view *out)
{
    const long count = fsi_array_size(array) / out->n_times / out->n_series;
    for (long j = 0; j < count; j++) {
        fsi_column_view *column = &out->columns[out->n_columns++];
        *column = (fsi_column_view){array,
                                    array->name,
                                    unfit,
                                    array->data,
                                    array->stride[time_axis],
                                    series_axis == NO_AXIS ? 0 : array->stride[series_axis]};
        long rest = j;
        for (int axis = array->rank - 1; axis >= 0; axis--)
            if (axis != time_axis && axis != series_axis) {
                column->first += rest % array->shape[axis] * array->stride[axis];
                rest /= array->shape[axis];
            }
        if (array->n_labels == count)
            column->name = array->labels[j];
        else if (count > 1)
            FSI_GOT(column->name = fsi_format(ctx, "%s%ld", array->name, j + 1));
        else if (!*array->name)
            FSI_GOT(column->name = fsi_format(ctx, "x%ld", out->n_columns));
    }
    return FSI_OK;
}

static fsi_status take_array(fsi_ctx *ctx, const group *g, const fsi_array *array,
                             fsi_series_view *out)
{
    const int time_axis = find_time_axis(array, out);
    if (array->is_bookkeeping || (g->contents->components && strcmp(array->name, "x") != 0))
        return FSI_OK;
    if (time_axis == NO_AXIS || fsi_array_size(array) == 0 || is_a_grid(g, array, out->n_times))
        return fsi_list_reason(ctx, &out->passed_over, array->name,
                               !array->data                 ? array->unfit
                               : fsi_array_size(array) == 1 ? "a scalar"
                                                            : "not in time");
    const int series_axis = find_series_axis(array, time_axis);
    const long n_series = series_axis == NO_AXIS ? 1 : array->shape[series_axis];
    if (n_series != out->n_series)
        return fsi_list_reason(ctx, &out->passed_over, array->name, "not given for each series");
    return add_columns(ctx, array, time_axis, series_axis,
                       fsi_why_no_state(g->options, array, out->time), out);
}

fsi_status fsi_view_series(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                           const fsi_array **arrays, long count, fsi_series_view *out)
{
    group g = {contents, options, arrays, count, contents->is_table};
    double room = 0;
    *out =
        (fsi_series_view){.passed_over = "", .n_series = 1, .lacks_names = contents->lacks_names};
    FSI_TRY(choose_time(ctx, &g, out));
    if (out->n_times == 0)
        return FSI_REFUSE(ctx, "%s: has no samples; write it again", contents->path);
    for (long k = 0; k < g.count; k++) {
        const fsi_array *array = g.arrays[k];
        const int time_axis = find_time_axis(array, out),
                  series_axis = time_axis == NO_AXIS ? NO_AXIS : find_series_axis(array, time_axis);
        room += time_axis == NO_AXIS ? 0 : (double)fsi_array_size(array) / (double)out->n_times;
        if (series_axis != NO_AXIS && array != out->time &&
            !fsi_why_no_state(options, array, out->time))
            out->n_series = fsi_max(out->n_series, array->shape[series_axis]);
        if (strcasecmp(array->name, "step") == 0 && fsi_is_vector(array) &&
            fsi_array_size(array) == out->n_times)
            out->step = array;
    }
    FSI_TRY(fsi_check_memory(ctx, 200 * room, contents->path));
    FSI_NEW(ctx, out->columns, (long)room);
    for (long k = 0; k < g.count; k++)
        if (g.arrays[k] != out->time && g.arrays[k] != out->step)
            FSI_TRY(take_array(ctx, &g, g.arrays[k], out));
    return FSI_OK;
}
