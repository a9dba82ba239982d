#include "shared/io/columns.h"

#include "shared/text/text.h"

#include <math.h>
#include <strings.h>

bool fsi_has_name(const char *column, const char *name)
{
    const size_t length = strlen(name);
    if (strncasecmp(column, name, length) != 0)
        return false;
    column += length + strspn(column + length, " ");
    return !*column || strchr("([/", *column);
}

/* The column that `item` means: the one of exactly that name, else one that fsi_has_name accepts,
 * else the one at that position. −1 if there is none. */
static long find_column(const fsi_ctx *ctx, const char *path, const char *const *names, long count,
                        const char *item)
{
    double number;
    long named = -1;
    for (long j = count - 1; j >= 0; j--)
        if (strcmp(names[j], item) == 0 ||
            (fsi_has_name(names[j], item) && (named < 0 || strcmp(names[named], item) != 0)))
            named = j;
    const long placed = fsi_parse_number(item, '.', &number) && number >= 1 &&
                                number <= (double)count && number == floor(number)
                            ? (long)number - 1
                            : -1;
    if (named >= 0 && placed >= 0 && named != placed)
        fsi_notice(ctx,
                   "%s: in --columns, %s is both a name and a position; the column of that name is "
                   "taken, which is number %ld",
                   path, item, named + 1);
    return named >= 0 ? named : placed;
}

fsi_status fsi_pick_columns(fsi_ctx *ctx, const char *path, const fsi_options *options,
                            const char *const *names, long n_names, long **picked, long *count)
{
    char *list = fsi_format(ctx, "%s", fsi_string(options, OPT_COLUMNS)), *rest = NULL;
    FSI_GOT(list);
    FSI_NEW(ctx, *picked, n_names + (long)strlen(list));
    for (*count = 0; !*list && *count < n_names; ++*count)
        (*picked)[*count] = *count;
    for (char *item = strtok_r(list, ",", &rest); item; item = strtok_r(NULL, ",", &rest)) {
        item = fsi_trim(item);
        const long j = find_column(ctx, path, names, n_names, item);
        if (j < 0)
            return FSI_REFUSE(
                ctx, "%s: has no column '%s' among its %ld besides time; correct --columns", path,
                item, n_names);
        (*picked)[(*count)++] = j;
    }
    if (*count == 0)
        return FSI_REFUSE(
            ctx,
            "%s: has no column of values besides time; check the separator, or set --separator",
            path);
    return FSI_OK;
}

bool fsi_looks_like_points(const fsi_trajectory *trajectory)
{
    enum { FEWEST_POINTS = 8 };
    const double least_cosine = 0.3; /* of the turn at a point where the curve is smooth */
    const double least_share_off_diagonal = 0.3;
    const long n = trajectory->n_dof / 2;
    if (trajectory->n_dof % 2 || n < FEWEST_POINTS)
        return false;
    const double *x = trajectory->x;
    long smooth = 0;
    for (long i = 2; i < 2 * n - 2; i += 2) {
        const double ax = x[i] - x[i - 2], ay = x[i + 1] - x[i - 1], bx = x[i + 2] - x[i],
                     by = x[i + 3] - x[i + 1];
        smooth += ax * bx + ay * by > least_cosine * hypot(ax, ay) * hypot(bx, by);
    }
    /* Samples of a scalar field would also be smooth, but lie along the diagonal. */
    double across = 0, along = 0;
    for (long i = 2; i < 2 * n; i += 2) {
        across += fabs(x[i] - x[i - 2] - x[i + 1] + x[i - 1]);
        along += fabs(x[i] - x[i - 2] + x[i + 1] - x[i - 1]);
    }
    const bool mostly_smooth = 10 * smooth >= 9 * (n - 2);
    return mostly_smooth && across > least_share_off_diagonal * along;
}

/* Whether the name is one like x12, which says only where the column stands. */
static bool is_numbered(const char *name)
{
    return *name && strchr("xyXY", *name) && name[1] && !name[1 + strspn(name + 1, "0123456789")];
}

fsi_status fsi_match_columns(fsi_ctx *ctx, const char *const *names, long count, fsi_trajectory *t)
{
    enum { MOST_SEARCHES = 4000 }; /* each search passes through all the names */
    long *picked, searches = 0;
    bool *taken;
    FSI_NEW(ctx, picked, count);
    FSI_NEW(ctx, taken, t->n_dof);
    for (long j = 0, k = 0; j < count; j++, k++) {
        if (k >= t->n_dof || taken[k] || strcasecmp(t->names[k], names[j]) != 0)
            for (k = 0, searches++;
                 k < t->n_dof && (taken[k] || strcasecmp(t->names[k], names[j]) != 0);)
                k++;
        if (k == t->n_dof && count == t->n_dof && !is_numbered(names[j]) &&
            !is_numbered(t->names[j]))
            fsi_notice(ctx,
                       "%s: has no column %.40s, so its columns are matched by position; rename "
                       "them, or order them with --columns",
                       t->path, names[j]);
        if (k == t->n_dof || searches > MOST_SEARCHES)
            return FSI_OK;
        taken[picked[j] = k] = true;
    }
    for (long k = 0; k < t->n_dof; k++)
        if (!taken[k] && is_numbered(t->names[k])) /* a larger body, not an extra signal */
            return FSI_OK;
    return searches > 0 || count < t->n_dof ? fsi_trajectory_pick(ctx, picked, count, t) : FSI_OK;
}

fsi_status fsi_judge_points(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
    if (!fsi_is(options, OPT_AS_POINTS, "auto"))
        t->is_points = fsi_is(options, OPT_AS_POINTS, "yes");
    if (t->is_points && t->n_dof % 2)
        return FSI_REFUSE(ctx, "%s: %ld components cannot be points in a plane; use --as-points no",
                          t->path, t->n_dof);
    return FSI_OK;
}
