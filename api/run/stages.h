/* The stages of a case: case → trajectory → model → trajectory → metrics → report. */
#ifndef FSI_API_RUN_STAGES_H
#define FSI_API_RUN_STAGES_H

#include "api/simulation/fom_job.h"
#include "cli/cli.h"
#include "ib2d/case/folder.h"
#include "postproc/report/report.h"
#include "rom/assessment/model_warnings.h"
#include "rom/storage/model_file.h"
#include "rom/training/train.h"

fsi_status fsi_shipped_cases(fsi_ctx *ctx, const char **folder);
/* `name` is a folder, or else the name of a shipped case. */
fsi_status fsi_open_case(fsi_ctx *ctx, const char *name, const fsi_options *given, fsi_case **out);
/* --out, or out/NAME`suffix`; beside the case if that would be inside it. */
fsi_status fsi_output_folder(fsi_ctx *ctx, const fsi_case *c, const char *suffix,
                             const char **folder);

fsi_status fsi_simulate_case(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);
fsi_status fsi_simulate_flow(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);

/* A checksum of all that decides the results of a run, which its metrics hold. */
fsi_status fsi_run_fingerprint(fsi_ctx *ctx, const fsi_case *c, const char **fingerprint);
typedef enum {
    FSI_RUN_ALONE,
    FSI_RUN_IN_SWEEP, /* each point is held to [expect], whatever was varied */
    FSI_RUN_AS_PAPER  /* adds the paper's model and recipe, the verdicts and the ablations */
} fsi_run_kind;

/* Every stage, into `folder`. */
fsi_status fsi_run_case(fsi_ctx *ctx, const fsi_case *c, const char *folder, fsi_run_kind kind,
                        json_t **metrics);

typedef struct {
    const char *folder;
    fsi_force force;
    bool as_paper;
} fsi_rom_job;

/* The reduced models of a case and their forecasts of the report's trajectory, added to `metrics`
 * and `report`. */
fsi_status fsi_run_models(fsi_ctx *ctx, const fsi_case *c, const fsi_rom_job *job, json_t *metrics,
                          fsi_report *report);

/* A model's size, origin and certificate. */
void fsi_describe_model(fsi_ctx *ctx, const fsi_forecaster *model,
                        const fsi_certificate *certificate, json_t *object);
#endif
