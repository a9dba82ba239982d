#include "api/simulation/sample_file.h"

#include "shared/data/drive_signals.h"
#include "shared/options/record.h"
#include "shared/text/files.h"

#include <unistd.h>

static size_t row_bytes(const fsi_sample_file *file)
{
    return (size_t)file->width * sizeof *file->row;
}

static void close_stream(void *stream)
{
    fclose(stream);
}

fsi_status fsi_sample_file_open(fsi_ctx *ctx, const char *output, long n_dof, fsi_sample_file *file)
{
    enum { BUFFER = 1 << 18 };
    char *buffer;
    *file = (fsi_sample_file){.output = output, .width = n_dof + 2};
    FSI_GOT(file->path = fsi_companion(ctx, output, "samples"));
    FSI_NEW(ctx, file->row, file->width);
    FSI_NEW(ctx, buffer, BUFFER);
    file->stream = fopen(file->path, fsi_is_file(file->path) ? "r+b" : "w+b");
    if (!file->stream)
        return fsi_write_failure(ctx, output);
    setvbuf(file->stream, buffer, _IOFBF, BUFFER);
    return fsi_defer(ctx, close_stream, file->stream);
}

fsi_status fsi_sample_file_append(fsi_ctx *ctx, fsi_sample_file *file)
{
    file->hash = fsi_hash(file->hash, file->row, row_bytes(file));
    file->rows++;
    return fwrite(file->row, row_bytes(file), 1, file->stream) == 1
               ? FSI_OK
               : fsi_write_failure(ctx, file->output);
}

static void restart(fsi_sample_file *file)
{
    rewind(file->stream);
    file->rows = 0;
    file->hash = FSI_HASH_START;
}

static fsi_status refill(fsi_ctx *ctx, fsi_sample_file *file, long rows)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory old;
    FSI_TRY(fsi_trajectory_read_whole(ctx, file->output, &old));
    restart(file);
    for (long k = 0; old.n_dof + 2 == file->width && k < fsi_min(rows, old.n_series * old.n_times);
         k++) {
        file->row[0] = old.step[k % old.n_times];
        file->row[1] = old.time[k % old.n_times];
        fsi_copy(old.n_dof, old.x + k * old.n_dof, file->row + 2);
        FSI_TRY(fsi_sample_file_append(ctx, file));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_sample_file_rewind(fsi_ctx *ctx, fsi_sample_file *file, long rows, uint64_t hash)
{
    for (restart(file);
         file->rows < rows && fread(file->row, row_bytes(file), 1, file->stream) == 1; file->rows++)
        file->hash = fsi_hash(file->hash, file->row, row_bytes(file));
    if (file->hash != hash && fsi_is_file(file->output))
        FSI_TRY(refill(ctx, file, rows));
    if (file->hash != hash)
        return FSI_REFUSE(ctx,
                          "%s: the samples saved so far are lost or changed, so the run cannot be "
                          "resumed; run without --resume",
                          file->output);
    const long size = rows * (long)row_bytes(file);
    if (fseek(file->stream, size, SEEK_SET) != 0 || ftruncate(fileno(file->stream), size) != 0)
        return fsi_write_failure(ctx, file->output);
    return FSI_OK;
}

fsi_status fsi_sample_file_sync(fsi_ctx *ctx, fsi_sample_file *file)
{
    return fflush(file->stream) == 0 && fsync(fileno(file->stream)) == 0
               ? FSI_OK
               : fsi_write_failure(ctx, file->output);
}

fsi_status fsi_sample_file_finish(fsi_ctx *ctx, fsi_sample_file *file, long per_series,
                                  const fsi_trajectory *labels, const fsi_options *options)
{
    const long total = file->rows, n_dof = file->width - 2, batch = fsi_max(1, 32768 / n_dof);
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory piece;
    fsi_writer *writer;
    if (fflush(file->stream) != 0)
        return fsi_write_failure(ctx, file->output);
    FSI_TRY(fsi_trajectory_new(ctx, 1, batch, n_dof, labels->is_points, &piece));
    FSI_TRY(fsi_record_drive(ctx, options, &piece));
    fsi_trajectory layout = piece;
    layout.n_times = fsi_min(per_series, total);
    layout.n_series = (total + per_series - 1) / per_series;
    layout.made = labels->made;
    layout.units = labels->units;
    layout.time_units = labels->time_units;
    FSI_TRY(fsi_writer_open(ctx, file->output, &layout, &writer));
    rewind(file->stream);
    for (long done = 0; done < total; done += piece.n_times) {
        piece.n_times = fsi_min(fsi_min(batch, total - done), per_series - done % per_series);
        for (long k = 0; k < piece.n_times; k++) {
            if (fread(file->row, row_bytes(file), 1, file->stream) != 1)
                return fsi_write_failure(ctx, file->output);
            piece.step[k] = file->row[0];
            piece.time[k] = file->row[1];
            fsi_copy(n_dof, file->row + 2, fsi_sample(&piece, 0, k));
        }
        fsi_block *before = fsi_mark(ctx);
        FSI_TRY(fsi_record_drive(ctx, options, &piece));
        FSI_TRY(fsi_writer_put(ctx, writer, done / per_series, done % per_series, &piece));
        fsi_release(ctx, before);
    }
    FSI_TRY(fsi_writer_commit(ctx, writer));
    fsi_release(ctx, mark);
    unlink(file->path);
    return FSI_OK;
}
