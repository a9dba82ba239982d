/* The stages of a case: case → trajectory → model → trajectory → metrics → report. */
#ifndef FSI_PIPELINE_H
#define FSI_PIPELINE_H

#include "cli/cli.h"
#include "postproc/report/report.h"
#include "rom/certificate.h"
#include "rom/train/train.h"

typedef struct {
    const char *folder, *name;
    fsi_options options; /* the user's, over case.ini, over input2d */
} fsi_case;

fsi_status fsi_case_load(fsi_ctx *ctx, const char *folder, const fsi_options *given,
                         fsi_case **out);
/* --out, or out/NAME`suffix`; beside the case if that would be inside it. */
fsi_status fsi_output_folder(fsi_ctx *ctx, const fsi_case *c, const char *suffix,
                             const char **folder);
/* A line "name = checksum" for each file of the folder that a simulation may read. */
fsi_status fsi_case_checksums(fsi_ctx *ctx, const fsi_case *c, const char *output,
                              const char **record);
/* The force of a reduced model: as asked, or what suits the case, which may be NULL. */
fsi_status fsi_choose_force(fsi_ctx *ctx, const fsi_case *c, fsi_train_job *job);

/* The full-order model of a case, written to `path`. */
typedef struct {
    const char *path, *fields_folder;
    bool for_report;
    /* Results. */
    fsi_history *history; /* of a flow simulation for a report, else NULL */
    long steps, series;
    double seconds; /* of stepping alone */
    bool blew_up;   /* then the status is FSI_FAILED, but the steps so far are written */
} fsi_fom_job;

fsi_status fsi_simulate_case(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);
fsi_status fsi_simulate_flow(fsi_ctx *ctx, const fsi_case *c, fsi_fom_job *job);

/* Every stage, into `folder`. `as_paper` adds the paper's recipe, its verdict and the ablations. */
fsi_status fsi_run_case(fsi_ctx *ctx, const fsi_case *c, const char *folder, bool as_paper,
                        json_t **metrics);
/* The reduced models of a case and their forecasts of `data`, added to `metrics` and `report`. */
fsi_status fsi_run_models(fsi_ctx *ctx, const fsi_case *c, const char *folder, bool as_paper,
                          const fsi_trajectory *data, json_t *metrics, fsi_report *report);

/* A model's size, origin and certificate. */
void fsi_describe_model(fsi_ctx *ctx, const fsi_model *model, const fsi_certificate *certificate,
                        json_t *object);
/* Notices where a model that has just been trained should not be trusted. */
void fsi_warn_of_model(const fsi_ctx *ctx, const char *path, const fsi_model *model,
                       const fsi_train_summary *summary);

#endif
