/* Saves a field of a running simulation with each sample, where rom.flow asks for one. */
#ifndef FSI_API_SIMULATION_FLOW_WRITER_H
#define FSI_API_SIMULATION_FLOW_WRITER_H

#include "api/simulation/sample_file.h"
#include "ib2d/step/simulation.h"
#include "shared/io/flow_file.h"
#include "shared/io/store.h"

typedef struct {
    fsi_flow_grid grid; /* without values if no flow is saved; then these functions do nothing */
    fsi_spool spool;
    const char *path;
    double *field;
} fsi_flow_saver;

/* `path` is that of the trajectory. */
fsi_status fsi_flow_saver_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim,
                              const char *path, fsi_flow_saver *out);
/* From a checkpoint that has this many samples, or from the start if that is NULL. */
fsi_status fsi_flow_saver_begin(fsi_ctx *ctx, fsi_flow_saver *saver, const fsi_store *checkpoint,
                                long samples);
fsi_status fsi_flow_saver_append(fsi_ctx *ctx, fsi_flow_saver *saver, fsi_sim *sim);
fsi_status fsi_flow_saver_checkpoint(fsi_ctx *ctx, fsi_flow_saver *saver, fsi_store *checkpoint);
fsi_status fsi_flow_saver_finish(fsi_ctx *ctx, fsi_flow_saver *saver, long per_series,
                                 fsi_provenance made);

#endif
