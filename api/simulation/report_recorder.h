/* Keeps the history of a simulation for its report. */
#ifndef FSI_API_SIMULATION_REPORT_RECORDER_H
#define FSI_API_SIMULATION_REPORT_RECORDER_H

#include "ib2d/observe/diagnostics.h"
#include "ib2d/observe/gauges.h"
#include "ib2d/simulation.h"
#include "shared/data/outline.h"

typedef struct {
    fsi_history *history;
    const fsi_gauges *gauges;
    fsi_outline outline;
    double *field; /* ny × nx */
    fsi_diagnostics diagnostics;
} fsi_recorder;

/* Call before the first step. The history outlives the simulation. */
fsi_status fsi_recorder_new(fsi_ctx *ctx, const fsi_options *options, fsi_sim *sim,
                            const fsi_gauges *gauges, long steps, fsi_recorder *out);
/* Record the current step if it is due. */
void fsi_record_step(const fsi_recorder *recorder, fsi_sim *sim);
/* The same for the film, where `number` counts the steps or samples that could be frames. */
void fsi_record_frame(const fsi_recorder *recorder, fsi_sim *sim, long number);
/* Add the last step to the diagnostics, wherever it falls. */
void fsi_record_end(const fsi_recorder *recorder, fsi_sim *sim);
void fsi_history_save(const fsi_history *history, fsi_store *store);
fsi_status fsi_history_restore(fsi_ctx *ctx, fsi_history *history, const fsi_store *store);

#endif
