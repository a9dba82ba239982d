/* Saves the history of a running simulation with each sample, as a CSV file. */
#ifndef FSI_API_SIMULATION_HISTORY_WRITER_H
#define FSI_API_SIMULATION_HISTORY_WRITER_H

#include "api/simulation/sample_file.h"
#include "ib2d/observe/gauges.h"
#include "ib2d/simulation.h"

typedef struct {
    const char *path; /* NULL if none is written; then these functions do nothing */
    const fsi_gauges *gauges;
    fsi_sample_file samples;
} fsi_history_writer;

/* From a checkpoint, or from the start if that is NULL. */
fsi_status fsi_history_writer_begin(fsi_ctx *ctx, fsi_history_writer *writer,
                                    const fsi_store *checkpoint);
fsi_status fsi_history_writer_append(fsi_ctx *ctx, fsi_history_writer *writer, const fsi_sim *sim);
fsi_status fsi_history_writer_checkpoint(fsi_ctx *ctx, fsi_history_writer *writer,
                                         fsi_store *checkpoint);
fsi_status fsi_history_writer_finish(fsi_ctx *ctx, fsi_history_writer *writer);

#endif
