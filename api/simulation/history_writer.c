#include "api/simulation/history_writer.h"
#include "shared/options/record.h"

#include <unistd.h>

enum { ROWS, HASH_HIGH, HASH_LOW, PLACE_SIZE };

fsi_status fsi_history_writer_begin(fsi_ctx *ctx, fsi_history_writer *writer,
                                    const fsi_store *checkpoint)
{
    double place[PLACE_SIZE] = {0};
    if (!writer->path)
        return FSI_OK;
    const bool goes_on = checkpoint && fsi_store_has(checkpoint, "history_place");
    FSI_TRY(fsi_claim(ctx, writer->path));
    if (goes_on)
        FSI_TRY(fsi_store_fill(ctx, checkpoint, "history_place", fsi_view(place, 1, PLACE_SIZE)));
    else if (checkpoint)
        fsi_notice(ctx,
                   "%s: the checkpoint has no history, so this one starts where the run is resumed",
                   writer->path);
    for (long k = 0; k < PLACE_SIZE; k++)
        if (!(place[k] >= 0 && place[k] < 1e15))
            return fsi_store_damaged(ctx, checkpoint, "history_place");
    FSI_TRY(fsi_sample_file_open(ctx, writer->path, writer->gauges->width, &writer->samples));
    return fsi_sample_file_rewind(
        ctx, &writer->samples, (long)place[ROWS],
        goes_on ? (uint64_t)place[HASH_HIGH] << 32U | (uint64_t)place[HASH_LOW] : FSI_HASH_START);
}

/* A row's step is its number, which is what the reader gives the finished file. */
fsi_status fsi_history_writer_append(fsi_ctx *ctx, fsi_history_writer *writer, const fsi_sim *sim)
{
    if (!writer->path)
        return FSI_OK;
    writer->samples.row[0] = (double)writer->samples.rows;
    writer->samples.row[1] = fsi_clock(&sim->system);
    fsi_read_gauges(writer->gauges, &sim->system, writer->samples.row + 2);
    return fsi_sample_file_append(ctx, &writer->samples);
}

fsi_status fsi_history_writer_checkpoint(fsi_ctx *ctx, fsi_history_writer *writer,
                                         fsi_store *checkpoint)
{
    const fsi_sample_file *samples = &writer->samples;
    if (!writer->path)
        return FSI_OK;
    fsi_store_put_vector(checkpoint, "history_place", PLACE_SIZE,
                         (double[]){(double)samples->rows, (double)(samples->hash >> 32U),
                                    (double)(samples->hash & UINT32_MAX)});
    return fsi_sample_file_sync(ctx, &writer->samples);
}

fsi_status fsi_history_writer_finish(fsi_ctx *ctx, fsi_history_writer *writer)
{
    const fsi_sample_file *samples = &writer->samples;
    fsi_output *output;
    if (!writer->path)
        return FSI_OK;
    FSI_TRY(fsi_output_open(ctx, writer->path, &output));
    fputs("time", output->stream);
    for (long j = 0; j < writer->gauges->width; j++)
        fprintf(output->stream, ",%s",
                writer->gauges->names[j]); /* a body's name has only plain characters */
    fputc('\n', output->stream);
    if (fseek(samples->stream, 0, SEEK_SET) != 0)
        return fsi_write_failure(ctx, writer->path);
    for (long k = 0; k < samples->rows; k++) {
        if (fread(samples->row, sizeof *samples->row, (size_t)samples->width, samples->stream) !=
            (size_t)samples->width)
            return fsi_write_failure(ctx, writer->path);
        for (long j = 1; j < samples->width; j++)
            fprintf(output->stream, "%.17g%c", samples->row[j],
                    j + 1 < samples->width ? ',' : '\n');
    }
    FSI_TRY(fsi_output_commit(ctx, output));
    unlink(samples->path);
    return FSI_OK;
}
