#include "api/simulation/history_writer.h"
#include "shared/options/record.h"

#include <unistd.h>

enum { ROWS, HASH_HIGH, HASH_LOW, PLACE_SIZE };

fsi_status fsi_history_saver_begin(fsi_ctx *ctx, fsi_history_saver *saver,
                                   const fsi_store *checkpoint)
{
    double place[PLACE_SIZE] = {0};
    if (!saver->path)
        return FSI_OK;
    const bool goes_on = checkpoint && fsi_store_has(checkpoint, "history_place");
    FSI_TRY(fsi_claim(ctx, saver->path));
    if (goes_on)
        FSI_TRY(fsi_store_fill(ctx, checkpoint, "history_place", fsi_view(place, 1, PLACE_SIZE)));
    else if (checkpoint)
        fsi_notice(ctx,
                   "%s: the checkpoint has no history, so this one starts where the run is resumed",
                   saver->path);
    for (long k = 0; k < PLACE_SIZE; k++)
        if (!(place[k] >= 0 && place[k] < 1e15))
            return fsi_store_damaged(ctx, checkpoint, "history_place");
    FSI_TRY(fsi_spool_open(ctx, saver->path, saver->gauges->width, &saver->spool));
    return fsi_spool_rewind(ctx, &saver->spool, (long)place[ROWS],
                            goes_on ? (uint64_t)place[HASH_HIGH] << 32U | (uint64_t)place[HASH_LOW]
                                    : FSI_HASH_START);
}

/* A row's step is its number, which is what the reader gives the finished file. */
fsi_status fsi_history_saver_append(fsi_ctx *ctx, fsi_history_saver *saver, const fsi_sim *sim)
{
    if (!saver->path)
        return FSI_OK;
    saver->spool.row[0] = (double)saver->spool.rows;
    saver->spool.row[1] = fsi_sim_clock(sim);
    fsi_read_gauges(saver->gauges, sim, saver->spool.row + 2);
    return fsi_spool_append(ctx, &saver->spool);
}

fsi_status fsi_history_saver_checkpoint(fsi_ctx *ctx, fsi_history_saver *saver,
                                        fsi_store *checkpoint)
{
    const fsi_spool *spool = &saver->spool;
    if (!saver->path)
        return FSI_OK;
    fsi_store_put_vector(checkpoint, "history_place", PLACE_SIZE,
                         (double[]){(double)spool->rows, (double)(spool->hash >> 32U),
                                    (double)(spool->hash & UINT32_MAX)});
    return fsi_spool_sync(ctx, &saver->spool);
}

fsi_status fsi_history_saver_finish(fsi_ctx *ctx, fsi_history_saver *saver)
{
    const fsi_spool *spool = &saver->spool;
    fsi_output *output;
    if (!saver->path)
        return FSI_OK;
    FSI_TRY(fsi_output_open(ctx, saver->path, &output));
    fputs("time", output->stream);
    for (long j = 0; j < saver->gauges->width; j++)
        fprintf(output->stream, ",%s",
                saver->gauges->names[j]); /* a body's name has only plain characters */
    fputc('\n', output->stream);
    if (fseek(spool->stream, 0, SEEK_SET) != 0)
        return fsi_write_failure(ctx, saver->path);
    for (long k = 0; k < spool->rows; k++) {
        if (fread(spool->row, sizeof *spool->row, (size_t)spool->width, spool->stream) !=
            (size_t)spool->width)
            return fsi_write_failure(ctx, saver->path);
        for (long j = 1; j < spool->width; j++)
            fprintf(output->stream, "%.17g%c", spool->row[j], j + 1 < spool->width ? ',' : '\n');
    }
    FSI_TRY(fsi_output_commit(ctx, output));
    unlink(spool->path);
    return FSI_OK;
}
