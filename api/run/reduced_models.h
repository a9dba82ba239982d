/* The reduced models of a run: the case's own, the paper's and the peers. */
#ifndef FSI_API_RUN_REDUCED_MODELS_H
#define FSI_API_RUN_REDUCED_MODELS_H

#include "ib2d/setup/folder.h"
#include "postproc/report/report.h"

typedef struct {
    const char *folder;
    fsi_force force;
    bool as_paper;
} fsi_rom_job;

/* The reduced models of a case and their forecasts of the report's trajectory, added to `metrics`
 * and `report`. */
fsi_status fsi_run_models(fsi_ctx *ctx, const fsi_case *c, const fsi_rom_job *job, json_t *metrics,
                          fsi_report *report);

#endif
