#include "api/simulation/sample_file.h"

#include "shared/data/drive_signals.h"
#include "shared/options/record.h"
#include "shared/text/files.h"

#include <unistd.h>

static size_t row_bytes(const fsi_spool *spool)
{
    return (size_t)spool->width * sizeof *spool->row;
}

static void close_stream(void *stream)
{
    fclose(stream);
}

fsi_status fsi_spool_open(fsi_ctx *ctx, const char *output, long n_dof, fsi_spool *spool)
{
    enum { BUFFER = 1 << 18 };
    char *buffer;
    *spool = (fsi_spool){.output = output, .width = n_dof + 2};
    FSI_GOT(spool->path = fsi_companion(ctx, output, "samples"));
    FSI_NEW(ctx, spool->row, spool->width);
    FSI_NEW(ctx, buffer, BUFFER);
    spool->stream = fopen(spool->path, fsi_is_file(spool->path) ? "r+b" : "w+b");
    if (!spool->stream)
        return fsi_write_failure(ctx, output);
    setvbuf(spool->stream, buffer, _IOFBF, BUFFER);
    return fsi_defer(ctx, close_stream, spool->stream);
}

fsi_status fsi_spool_append(fsi_ctx *ctx, fsi_spool *spool)
{
    spool->hash = fsi_hash(spool->hash, spool->row, row_bytes(spool));
    spool->rows++;
    return fwrite(spool->row, row_bytes(spool), 1, spool->stream) == 1
               ? FSI_OK
               : fsi_write_failure(ctx, spool->output);
}

static void restart(fsi_spool *spool)
{
    rewind(spool->stream);
    spool->rows = 0;
    spool->hash = FSI_HASH_START;
}

static fsi_status refill(fsi_ctx *ctx, fsi_spool *spool, long rows)
{
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory old;
    FSI_TRY(fsi_trajectory_read_whole(ctx, spool->output, &old));
    restart(spool);
    for (long k = 0; old.n_dof + 2 == spool->width && k < fsi_min(rows, old.n_series * old.n_times);
         k++) {
        spool->row[0] = old.step[k % old.n_times];
        spool->row[1] = old.time[k % old.n_times];
        fsi_copy(old.n_dof, old.x + k * old.n_dof, spool->row + 2);
        FSI_TRY(fsi_spool_append(ctx, spool));
    }
    fsi_release(ctx, mark);
    return FSI_OK;
}

fsi_status fsi_spool_rewind(fsi_ctx *ctx, fsi_spool *spool, long rows, uint64_t hash)
{
    for (restart(spool);
         spool->rows < rows && fread(spool->row, row_bytes(spool), 1, spool->stream) == 1;
         spool->rows++)
        spool->hash = fsi_hash(spool->hash, spool->row, row_bytes(spool));
    if (spool->hash != hash && fsi_is_file(spool->output))
        FSI_TRY(refill(ctx, spool, rows));
    if (spool->hash != hash)
        return FSI_REFUSE(ctx,
                          "%s: the samples saved so far are lost or changed, so the run cannot be "
                          "resumed; run without --resume",
                          spool->output);
    const long size = rows * (long)row_bytes(spool);
    if (fseek(spool->stream, size, SEEK_SET) != 0 || ftruncate(fileno(spool->stream), size) != 0)
        return fsi_write_failure(ctx, spool->output);
    return FSI_OK;
}

fsi_status fsi_spool_sync(fsi_ctx *ctx, fsi_spool *spool)
{
    return fflush(spool->stream) == 0 && fsync(fileno(spool->stream)) == 0
               ? FSI_OK
               : fsi_write_failure(ctx, spool->output);
}

fsi_status fsi_spool_finish(fsi_ctx *ctx, fsi_spool *spool, long per_series,
                            const fsi_trajectory *labels, const fsi_options *options)
{
    const long total = spool->rows, n_dof = spool->width - 2, batch = fsi_max(1, 32768 / n_dof);
    fsi_block *mark = fsi_mark(ctx);
    fsi_trajectory piece;
    fsi_writer *writer;
    if (fflush(spool->stream) != 0)
        return fsi_write_failure(ctx, spool->output);
    FSI_TRY(fsi_trajectory_new(ctx, 1, batch, n_dof, labels->is_points, &piece));
    FSI_TRY(fsi_record_drive(ctx, options, &piece));
    fsi_trajectory layout = piece;
    layout.n_times = fsi_min(per_series, total);
    layout.n_series = (total + per_series - 1) / per_series;
    layout.made = labels->made;
    layout.units = labels->units;
    layout.time_units = labels->time_units;
    FSI_TRY(fsi_writer_open(ctx, spool->output, &layout, &writer));
    rewind(spool->stream);
    for (long done = 0; done < total; done += piece.n_times) {
        piece.n_times = fsi_min(fsi_min(batch, total - done), per_series - done % per_series);
        for (long k = 0; k < piece.n_times; k++) {
            if (fread(spool->row, row_bytes(spool), 1, spool->stream) != 1)
                return fsi_write_failure(ctx, spool->output);
            piece.step[k] = spool->row[0];
            piece.time[k] = spool->row[1];
            fsi_copy(n_dof, spool->row + 2, fsi_sample(&piece, 0, k));
        }
        fsi_block *before = fsi_mark(ctx);
        FSI_TRY(fsi_record_drive(ctx, options, &piece));
        FSI_TRY(fsi_writer_put(ctx, writer, done / per_series, done % per_series, &piece));
        fsi_release(ctx, before);
    }
    FSI_TRY(fsi_writer_commit(ctx, writer));
    fsi_release(ctx, mark);
    unlink(spool->path);
    return FSI_OK;
}
