#include "shared/io/trajectory_file.h"

#include "shared/io/assemble.h"
#include "shared/io/columns.h"
#include "shared/io/hdf5_errors.h"

#include <math.h>

enum { MOST_EXTENSIONS = 5 };

typedef struct {
    const char *extensions[MOST_EXTENSIONS + 1]; /* ends in NULL */
    fsi_format_reader *read;
    const fsi_format_writer *writer; /* NULL if it is only read */
    bool holds_one_series;
} file_format;

static const file_format formats[] = {
    {{".nc", ".nc4", ".cdf", ".h5", ".hdf5"},
     .read = fsi_netcdf_read,
     .writer = &fsi_netcdf_writer},
    {{".mat"}, .read = fsi_matlab_read, .writer = &fsi_matlab_writer},
    {{".csv"}, fsi_csv_read, &fsi_csv_writer, .holds_one_series = true},
    {{".npz"}, .read = fsi_npz_read, .writer = &fsi_npz_writer},
    {{".npy"}, .read = fsi_npy_read},
    {{".xlsx", ".xlsm"}, .read = fsi_xlsx_read}};
static const file_format any_text = {.read = fsi_csv_read}, viz_folder = {.read = fsi_viz_read};

static const file_format *format_of(const char *path)
{
    for (const file_format *format = formats; format < formats + FSI_COUNT(formats); format++)
        for (const char *const *extension = format->extensions; *extension; extension++)
            if (fsi_has_extension(path, *extension))
                return format;
    return &any_text;
}

static fsi_status select_columns(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
    long *picked, count;
    if (!fsi_given(options, OPT_COLUMNS))
        return FSI_OK;
    FSI_TRY(fsi_pick_columns(ctx, t->path, options, t->names, t->n_dof, &picked, &count));
    return fsi_trajectory_pick(ctx, picked, count, t);
}

static fsi_status select_samples(fsi_ctx *ctx, const fsi_options *options, fsi_trajectory *t)
{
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
    const file_format *format = fsi_is_folder(path) ? &viz_folder : format_of(path);
    if (format != &viz_folder)
        FSI_TRY(fsi_require_file(ctx, path));
    fsi_silence_hdf5();
    FSI_TRY(format->read(ctx, path, options, out));
    out->path = path;
    if (format == &viz_folder) {
        FSI_TRY(select_columns(ctx, options, out));
        FSI_TRY(fsi_pick_series(ctx, path, options, out));
    }
    FSI_TRY(fsi_trajectory_check(ctx, out));
    FSI_TRY(fsi_judge_points(ctx, options, out));
    return select_samples(ctx, options, out);
}

fsi_status fsi_trajectory_check_path(fsi_ctx *ctx, const char *path, long n_series)
{
    if (!format_of(path)->writer)
        return FSI_REFUSE(
            ctx, "%s: the extension names no trajectory format; use .nc, .csv, .h5, .mat or .npz",
            path);
    if (format_of(path)->holds_one_series && n_series > 1)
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
    *writer = (fsi_writer){.format = format_of(path)->writer, .layout = *layout};
    FSI_TRY(fsi_output_begin(ctx, path, &writer->output));
    *out = writer;
    fsi_silence_hdf5();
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

fsi_status fsi_trajectory_read_whole(fsi_ctx *ctx, const char *path, fsi_trajectory *out)
{
    fsi_options *defaults;
    FSI_NEW(ctx, defaults, 1);
    FSI_TRY(fsi_options_init(ctx, defaults));
    return fsi_trajectory_read(ctx, path, defaults, out);
}
