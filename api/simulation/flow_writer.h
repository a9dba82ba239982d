/* Saves a field of a running simulation with each sample, where rom.flow asks for one. */
#ifndef FSI_API_SIMULATION_FLOW_WRITER_H
#define FSI_API_SIMULATION_FLOW_WRITER_H

#include "api/simulation/sample_file.h"
#include "ib2d/simulation.h"
#include "shared/io/flow_file.h"
#include "shared/io/store.h"

typedef struct {
    fsi_flow_grid grid; /* without values if no flow is saved; then these functions do nothing */
    fsi_sample_file samples;
    const char *path;
    double *field;
} fsi_flow_writer;

/* `path` is that of the trajectory. */
fsi_status fsi_flow_writer_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim,
                               const char *path, fsi_flow_writer *out);
/* From a checkpoint that has this many samples, or from the start if that is NULL. */
fsi_status fsi_flow_writer_begin(fsi_ctx *ctx, fsi_flow_writer *writer, const fsi_store *checkpoint,
                                 long rows);
fsi_status fsi_flow_writer_append(fsi_ctx *ctx, fsi_flow_writer *writer, fsi_sim *sim);
fsi_status fsi_flow_writer_checkpoint(fsi_ctx *ctx, fsi_flow_writer *writer, fsi_store *checkpoint);
fsi_status fsi_flow_writer_finish(fsi_ctx *ctx, fsi_flow_writer *writer, long per_series,
                                  fsi_provenance made);

#endif
