#include "shared/io/formats.h"
#include "shared/io/text.h"

#include <math.h>
#include <strings.h>

static bool is_netcdf(const char *path)
{
    static const char *const extensions[] = {".nc", ".nc4", ".cdf", ".h5", ".hdf5"};
    for (long i = 0; i < FSI_COUNT(extensions); i++)
        if (fsi_has_extension(path, extensions[i]))
            return true;
    return false;
}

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
    const long n = trajectory->n_dof / 2;
    if (trajectory->n_dof % 2 || n < 8)
        return false;
    const double *x = trajectory->x;
    long smooth = 0;
    for (long i = 2; i < 2 * n - 2; i += 2) {
        const double ax = x[i] - x[i - 2], ay = x[i + 1] - x[i - 1], bx = x[i + 2] - x[i],
                     by = x[i + 3] - x[i + 1];
        smooth += ax * bx + ay * by > 0.3 * hypot(ax, ay) * hypot(bx, by);
    }
    /* Samples of a scalar field would also be smooth, but lie along the diagonal. */
    double across = 0, along = 0;
    for (long i = 2; i < 2 * n; i += 2) {
        across += fabs(x[i] - x[i - 2] - x[i + 1] + x[i - 1]);
        along += fabs(x[i] - x[i - 2] + x[i + 1] - x[i - 1]);
    }
    return 10 * smooth >= 9 * (n - 2) && across > 0.3 * along;
}

static fsi_status select_columns(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
    long *picked, count;
    if (!fsi_given(options, OPT_COLUMNS))
        return FSI_OK;
    FSI_TRY(fsi_pick_columns(ctx, t->path, options, t->names, t->n_dof, &picked, &count));
    const fsi_trajectory all = *t;
    const long rows = t->n_series * t->n_times;
    t->n_dof = count;
    FSI_NEW(ctx, t->x, rows * count);
    FSI_NEW(ctx, t->names, count);
    for (long j = 0; j < count; j++) {
        t->names[j] = all.names[picked[j]];
        for (long i = 0; i < rows; i++)
            t->x[i * count + j] = all.x[i * all.n_dof + picked[j]];
    }
    t->is_points = fsi_names_are_points(t->names, count);
    return FSI_OK;
}

static fsi_status select_samples(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
    const long series = fsi_int_or(options, OPT_PICK_SERIES, 0);
    if (series > t->n_series)
        return FSI_REFUSE(ctx, "%s: has only %ld series; lower --series", t->path, t->n_series);
    if (series > 0)
        *t = fsi_trajectory_series(t, series - 1, 1);
    long first = 0, end = t->n_times;
    while (first < end && t->time[first] < fsi_real_or(options, OPT_TIME_FROM, -INFINITY))
        first++;
    while (end > first && t->time[end - 1] > fsi_real_or(options, OPT_TIME_TO, INFINITY))
        end--;
    if (first == end)
        return FSI_REFUSE(ctx,
                          "%s: its times run from %g to %g, outside the range asked for; correct "
                          "--time-from and --time-to",
                          t->path, t->time[0], t->time[t->n_times - 1]);
    return end - first == t->n_times ? FSI_OK
                                     : fsi_trajectory_window(ctx, t, first, end - first, t);
}

fsi_status fsi_trajectory_read(fsi_ctx *ctx, const char *path, const fsi_options *options,
                               fsi_trajectory *out)
{
    const bool binary = is_netcdf(path) || fsi_has_extension(path, ".mat"),
               folder = fsi_is_folder(path);
    if (!folder)
        FSI_TRY(fsi_require_file(ctx, path));
    FSI_TRY(folder            ? fsi_viz_read(ctx, path, out)
            : is_netcdf(path) ? fsi_netcdf_read(ctx, path, options, out)
            : binary          ? fsi_mat_read(ctx, path, options, out)
                              : fsi_csv_read(ctx, path, options, out));
    out->path = path;
    if (binary || folder)
        FSI_TRY(select_columns(ctx, options, out));
    FSI_TRY(fsi_trajectory_check(ctx, out));
    if (!fsi_is(options, OPT_AS_POINTS, "auto"))
        out->is_points = fsi_is(options, OPT_AS_POINTS, "yes");
    if (out->is_points && out->n_dof % 2)
        return FSI_REFUSE(ctx, "%s: %ld components cannot be points in a plane; use --as-points no",
                          path, out->n_dof);
    return select_samples(ctx, options, out);
}

static const fsi_format_writer *writer_for(const char *path)
{
    if (is_netcdf(path))
        return &fsi_netcdf_writer;
    if (fsi_has_extension(path, ".mat"))
        return &fsi_mat_writer;
    return fsi_has_extension(path, ".csv") ? &fsi_csv_writer : NULL;
}

fsi_status fsi_trajectory_check_path(fsi_ctx *ctx, const char *path, long n_series)
{
    if (!writer_for(path))
        return FSI_REFUSE(
            ctx, "%s: the extension names no trajectory format; use .nc, .csv, .h5 or .mat", path);
    if (writer_for(path) == &fsi_csv_writer && n_series > 1)
        return FSI_REFUSE(
            ctx, "%s: a CSV file holds one series, not %ld; write .nc, or pick one with --series",
            path, n_series);
    return FSI_OK;
}

fsi_status fsi_writer_open(fsi_ctx *ctx, const char *path, const fsi_trajectory *layout,
                           fsi_writer **out)
{
    fsi_writer *writer;
    FSI_TRY(fsi_trajectory_check_path(ctx, path, layout->n_series));
    FSI_NEW(ctx, writer, 1);
    *writer = (fsi_writer){.format = writer_for(path), .layout = *layout};
    FSI_TRY(fsi_output_begin(ctx, path, &writer->output));
    *out = writer;
    return writer->format->begin(ctx, writer);
}

fsi_status fsi_writer_put(fsi_ctx *ctx, fsi_writer *writer, long series, long first,
                          const fsi_trajectory *piece)
{
    return writer->format->put(ctx, writer, series, first, piece);
}

fsi_status fsi_writer_commit(fsi_ctx *ctx, fsi_writer *writer)
{
    if (writer->format->end)
        FSI_TRY(writer->format->end(ctx, writer));
    return fsi_output_commit(ctx, writer->output);
}

fsi_status fsi_trajectory_write(fsi_ctx *ctx, const char *path, const fsi_trajectory *trajectory)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_writer *writer;
    FSI_TRY(fsi_writer_open(ctx, path, trajectory, &writer));
    for (long s = 0; s < trajectory->n_series; s++) {
        const fsi_trajectory piece = fsi_trajectory_series(trajectory, s, 1);
        FSI_TRY(fsi_writer_put(ctx, writer, s, 0, &piece));
    }
    FSI_TRY(fsi_writer_commit(ctx, writer));
    fsi_release(ctx, mark);
    return FSI_OK;
}
