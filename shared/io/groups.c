/* A group is a series if it has a time of its own, or is an element of an array. It takes all below
 * it that no other series has. With one time in all, the groups mean nothing. */
#include "shared/io/groups.h"

#include "shared/io/roles.h"

enum { MOST_SERIES = 2000 }; /* each takes a pass through the arrays */

static const char *group_of(const fsi_array *array)
{
    return array->group ? array->group : "";
}

static bool is_within(const char *path, const char *group)
{
    const size_t length = strlen(group);
    return strncmp(path, group, length) == 0 &&
           (length == 0 || !path[length] || path[length] == '/');
}

/* The deepest of the heads that holds the group; −1 if none does. */
static long head_of(const char *group, const char *const *heads, long count)
{
    long found = -1;
    for (long k = 0; k < count; k++)
        if (is_within(group, heads[k]) && (found < 0 || strlen(heads[k]) > strlen(heads[found])))
            found = k;
    return found;
}

static fsi_status find_heads(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                             const char **heads, long *count)
{
    for (const fsi_array *array = contents->arrays; array < contents->arrays + contents->count;
         array++) {
        long k = 0;
        if (!array->is_in_element &&
            !(fsi_array_size(array) > 1 && fsi_find_time(options, &array, 1)))
            continue;
        while (k < *count && strcmp(heads[k], group_of(array)) != 0)
            k++;
        if (k == MOST_SERIES)
            return FSI_REFUSE(ctx,
                              "%s: has more groups than the limit of %d; store them as one array "
                              "x(series, time, dof)",
                              contents->path, MOST_SERIES);
        heads[k] = group_of(array);
        *count += k == *count;
    }
    return FSI_OK;
}

/* The arrays of head k; an element without a time gets that at the top. Returns how many. */
static long gather(const fsi_contents *contents, const fsi_options *options, const long *owners,
                   long k, const fsi_array **members)
{
    long count = 0;
    for (long i = 0; i < contents->count; i++)
        if (owners[i] == k)
            members[count++] = &contents->arrays[i];
    const bool has_time = fsi_find_time(options, members, count) != NULL;
    for (const fsi_array *array = contents->arrays;
         !has_time && array < contents->arrays + contents->count; array++)
        if (!array->group && owners[array - contents->arrays] != k &&
            fsi_find_time(options, &array, 1))
            members[count++] = array;
    return count;
}

static fsi_status view_each(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                            const long *owners, long n_heads, fsi_series_view *views, long *count)
{
    const fsi_array **members;
    const char *strays = "";
    FSI_NEW(ctx, members, contents->count);
    for (long k = 0; k < n_heads; k++) {
        FSI_TRY(fsi_view_series(ctx, contents, options, members,
                                gather(contents, options, owners, k, members), &views[*count]));
        *count += views[*count].n_columns > 0;
    }
    if (*count == 0 && contents->is_table)
        return FSI_REFUSE(ctx,
                          "%s: has no column of values besides time; check the separator, or set "
                          "--separator or --sample-time",
                          contents->path);
    if (*count == 0)
        return FSI_REFUSE(ctx,
                          "%s: no variable has as many samples as its time%s%s; store the values "
                          "as x(series, time, dof)",
                          contents->path, *views->passed_over ? ": " : "", views->passed_over);
    for (long i = 0; i < contents->count; i++)
        if (owners[i] < 0 && !contents->arrays[i].is_bookkeeping)
            FSI_TRY(fsi_list_reason(ctx, &strays, contents->arrays[i].name, "in no series"));
    if (*strays)
        FSI_GOT(views->passed_over = fsi_format(ctx, "%s%s%s", views->passed_over,
                                                *views->passed_over ? ", " : "", strays));
    return FSI_OK;
}

fsi_status fsi_find_series(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                           fsi_series_view **views, long *count)
{
    const char **heads;
    long *owners, n_heads = 0;
    FSI_NEW(ctx, heads, MOST_SERIES);
    FSI_NEW(ctx, owners, contents->count);
    if (!contents->is_table)
        FSI_TRY(find_heads(ctx, contents, options, heads, &n_heads));
    for (long i = 0; n_heads > 1 && i < contents->count; i++)
        owners[i] = head_of(group_of(&contents->arrays[i]), heads, n_heads);
    n_heads = fsi_max(1, n_heads);
    FSI_NEW(ctx, *views, n_heads);
    *count = 0;
    return view_each(ctx, contents, options, owners, n_heads, *views, count);
}
