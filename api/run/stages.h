/* The stages of a case: case → trajectory → model → trajectory → metrics → report. */
#ifndef FSI_API_RUN_STAGES_H
#define FSI_API_RUN_STAGES_H

#include "api/simulation/fom_job.h"
#include "ib2d/setup/folder.h"
#include "postproc/metrics/json.h"

/* A checksum of all that decides the results of a run, which its metrics hold. */
fsi_status fsi_run_fingerprint(fsi_ctx *ctx, const fsi_case *c, const char **fingerprint);
typedef enum {
    FSI_RUN_ALONE,
    FSI_RUN_IN_SWEEP, /* each point is held to [expect], whatever was varied */
    FSI_RUN_AS_PAPER  /* adds the paper's model and recipe, the verdicts and the ablations */
} fsi_run_kind;

typedef struct {
    const char *folder; /* for the results */
    fsi_run_kind kind;
    fsi_body_listener on_body; /* or NULL */
} fsi_run;

/* Every stage. */
fsi_status fsi_run_case(fsi_ctx *ctx, const fsi_case *c, fsi_run run, json_t **metrics);

#endif
