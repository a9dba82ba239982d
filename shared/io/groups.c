/* A group is a series if it has a time of its own, or is an element of an array. Such a group is
 * called a root here, and it owns the arrays below it that no deeper root owns. A file with only
 * one root is one series, whatever its groups. */
#include "shared/io/groups.h"

#include "shared/io/roles.h"

enum { MOST_SERIES = 2000 }; /* each series takes a pass through all the arrays */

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

/* The deepest root that holds the group; −1 if none does. */
static long root_of(const char *group, const char *const *roots, long count)
{
    long found = -1;
    for (long k = 0; k < count; k++)
        if (is_within(group, roots[k]) && (found < 0 || strlen(roots[k]) > strlen(roots[found])))
            found = k;
    return found;
}

static fsi_status find_roots(fsi_ctx *ctx, const fsi_contents *contents, const fsi_options *options,
                             const char **roots, long *count)
{
    for (const fsi_array *array = contents->arrays; array < contents->arrays + contents->count;
         array++) {
        long k = 0;
        if (!array->is_in_element &&
            !(fsi_array_size(array) > 1 && fsi_find_time(options, &array, 1)))
            continue;
        while (k < *count && strcmp(roots[k], group_of(array)) != 0)
            k++;
        if (k == MOST_SERIES)
            return FSI_REFUSE(ctx,
                              "%s: has more groups than the limit of %d; store them as one array "
                              "x(series, time, dof)",
                              contents->path, MOST_SERIES);
        roots[k] = group_of(array);
        *count += k == *count;
    }
    return FSI_OK;
}

/* List the arrays of root k, and return their number. If none is a time, the file's top-level time
 * is added. */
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
                            const long *owners, long n_roots, fsi_series_view *views, long *count)
{
    const fsi_array **members;
    const char *strays = "";
    FSI_NEW(ctx, members, contents->count);
    for (long k = 0; k < n_roots; k++) {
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
    const char **roots;
    long *owners, n_roots = 0;
    FSI_NEW(ctx, roots, MOST_SERIES);
    FSI_NEW(ctx, owners, contents->count);
    if (!contents->is_table)
        FSI_TRY(find_roots(ctx, contents, options, roots, &n_roots));
    for (long i = 0; n_roots > 1 && i < contents->count; i++)
        owners[i] = root_of(group_of(&contents->arrays[i]), roots, n_roots);
    n_roots = fsi_max(1, n_roots);
    FSI_NEW(ctx, *views, n_roots);
    *count = 0;
    return view_each(ctx, contents, options, owners, n_roots, *views, count);
}
