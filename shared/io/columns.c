#include "shared/io/columns.h"

#include "shared/io/text.h"

#include <math.h>
#include <strings.h>

/* `name` alone, or followed by a unit as in "time (s)". */
static bool has_name(const char *column, const char *name)
{
    const size_t length = strlen(name);
    if (strncasecmp(column, name, length) != 0)
        return false;
    column += length + strspn(column + length, " ");
    return !*column || strchr("([/", *column);
}

bool fsi_is_time_name(const fsi_options *options, const char *name)
{
    if (fsi_given(options, OPT_TIME_COLUMN))
        return has_name(name, fsi_string(options, OPT_TIME_COLUMN));
    return has_name(name, "time") || has_name(name, "t");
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
        long j = 0;
        double number;
        while (j < n_names && !has_name(names[j], item))
            j++;
        if (j == n_names && fsi_parse_number(item, '.', &number) && number >= 1 &&
            number <= (double)n_names)
            j = (long)number - 1;
        if (j == n_names)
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
