/* The points of an IB2d run, from the files lagsPts.NNNN.vtk of its viz_IB2d folder. */
#include "shared/io/formats.h"
#include "shared/text/text.h"

#include <math.h>

typedef struct {
    fsi_text text;
    long line;
    char *rest;
} tokens;

static const char *next_token(tokens *t)
{
    const char *token = t->rest ? strtok_r(NULL, " \t", &t->rest) : NULL;
    while (!token && t->line < t->text.count)
        token = strtok_r(t->text.lines[t->line++], " \t", &t->rest);
    return token;
}

/* The number that comes `skip` words after the current one. */
static fsi_status next_number(fsi_ctx *ctx, tokens *t, int skip, double *value)
{
    const char *token = next_token(t);
    for (; token && skip > 0; skip--)
        token = next_token(t);
    if (!token || !fsi_parse_number(token, '.', value) || !isfinite(*value))
        return FSI_REFUSE(ctx, "%s:%ld: a number is missing; the file is damaged or cut short",
                          t->text.path, t->line);
    return FSI_OK;
}

/* Stops before the coordinates. *time is left alone if the file has none. */
static fsi_status read_head(fsi_ctx *ctx, const char *path, tokens *t, double *time, long *n_points)
{
    *t = (tokens){.line = 2}; /* past the version and the title */
    FSI_TRY(fsi_text_read(ctx, path, &t->text));
    for (const char *token = next_token(t); token; token = next_token(t)) {
        if (strcmp(token, "TIME") == 0)
            FSI_TRY(next_number(ctx, t, 3, time));
        if (strcmp(token, "POINTS") != 0)
            continue;
        double count;
        FSI_TRY(next_number(ctx, t, 0, &count));
        if (count < 1 || count > 3 * (double)t->text.count || count > FSI_MAX_POINTS)
            return FSI_REFUSE(ctx,
                              "%s:%ld: announces %.0f points, more than it holds or than the limit "
                              "of 10^7; check the file",
                              path, t->line, count);
        *n_points = (long)count;
        return FSI_OK;
    }
    return FSI_REFUSE(ctx, "%s: has no POINTS; it must be a legacy ASCII VTK file", path);
}

static fsi_status read_dump(fsi_ctx *ctx, const char *path, long k, fsi_trajectory *out)
{
    fsi_block *mark = fsi_mark(ctx);
    tokens t;
    long n;
    out->time[k] = (double)k;
    FSI_TRY(read_head(ctx, path, &t, &out->time[k], &n));
    if (2 * n != out->n_dof)
        return FSI_REFUSE(
            ctx, "%s: has %ld points where the first dump has %ld; remove the files of other runs",
            path, n, out->n_dof / 2);
    double *x = fsi_sample(out, 0, k);
    for (long i = 0; i < n; i++) { /* skip the type's name at first, and z after that */
        FSI_TRY(next_number(ctx, &t, 1, &x[2 * i]));
        FSI_TRY(next_number(ctx, &t, 0, &x[2 * i + 1]));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

/* The size of the box, from any grid file beside the points; zeros if there is none. */
static fsi_status read_box(fsi_ctx *ctx, const char *folder, double box[2])
{
    char **paths;
    long count;
    FSI_TRY(fsi_list_folder(ctx, folder, "[uOPf]*.0000.vtk", &paths, &count));
    box[0] = box[1] = count > 0;
    tokens t = {.line = 2};
    if (count > 0)
        FSI_TRY(fsi_text_read(ctx, paths[0], &t.text));
    for (const char *token = next_token(&t); token && strcmp(token, "POINT_DATA") != 0;
         token = next_token(&t))
        for (int d = 0;
             d < 2 && (strcmp(token, "DIMENSIONS") == 0 || strcmp(token, "SPACING") == 0); d++) {
            double factor;
            FSI_TRY(next_number(ctx, &t, 0, &factor));
            box[d] *= factor;
        }
    for (int d = 0; d < 2; d++) { /* the spacing has five digits, and boxes are round numbers */
        const double unit = box[d] > 0 ? pow(10, floor(log10(box[d])) - 3) : 1;
        box[d] = round(box[d] / unit) * unit;
    }
    return FSI_OK;
}

/* IB2d folds positions into the box; ours are continuous in time. */
static void unfold(const double box[2], fsi_trajectory *out)
{
    for (long i = out->n_dof; i < out->n_times * out->n_dof; i++)
        if (box[i % 2] > 0)
            out->x[i] -= box[i % 2] * round((out->x[i] - out->x[i - out->n_dof]) / box[i % 2]);
}

fsi_status fsi_viz_read(fsi_ctx *ctx, const char *folder, const fsi_options *options,
                        fsi_trajectory *out)
{
    (void)options;
    const char *inner = fsi_format(ctx, "%s/viz_IB2d", folder);
    FSI_GOT(inner);
    folder = fsi_is_folder(inner) ? inner : folder;
    char **paths;
    long count, n_points;
    FSI_TRY(fsi_list_folder(ctx, folder, "lagsPts.*.vtk", &paths, &count));
    if (count == 0)
        return FSI_REFUSE(ctx,
                          "%s: is a folder without lagsPts.*.vtk; name a trajectory file or an "
                          "IB2d viz_IB2d folder",
                          folder);
    tokens t;
    double time = NAN, box[2];
    FSI_TRY(read_head(ctx, paths[0], &t, &time, &n_points));
    if (isnan(time))
        fsi_notice(ctx, "%s: the dumps carry no time, so their numbers stand in for it", folder);
    FSI_TRY(fsi_trajectory_new(ctx, 1, count, 2 * n_points, true, out));
    for (long k = 0; k < count; k++)
        FSI_TRY(read_dump(ctx, paths[k], k, out));
    FSI_TRY(read_box(ctx, folder, box));
    unfold(box, out);
    return FSI_OK;
}
