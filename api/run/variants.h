/* The models that are trained on one simulation, and their forecasts of it. */
#ifndef FSI_API_RUN_VARIANTS_H
#define FSI_API_RUN_VARIANTS_H

#include "api/models/prediction.h"
#include "ib2d/setup/folder.h"
#include "postproc/report/report.h"
#include "rom/data/split.h"
#include "rom/training/train.h"

typedef struct {
    const fsi_case *c;
    const char *folder;
    const fsi_trajectory *data;
    fsi_split split;
    fsi_train_job job;
    json_t *metrics;
    fsi_report *report;
} fsi_rom_stage;

/* A way to train: the case's options with some overridden. */
typedef struct {
    const char *name; /* of its files and its part of the metrics; NULL for the main model */
    const char *label;
    int style;                /* of its curves in the report */
    const char *overrides[4]; /* as --set takes them; one place must stay free for a seed */
} fsi_variant;

/* A trained model, its forecast of every series, and the comparison on the test series. */
typedef struct {
    fsi_forecaster model;
    fsi_certificate certificate;
    fsi_prediction prediction;
    double forecast_seconds;
    fsi_shown_model shown;
} fsi_tested_model;

fsi_status fsi_train_variant(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                             fsi_tested_model *out);
fsi_status fsi_test_model(fsi_ctx *ctx, const fsi_rom_stage *s, fsi_tested_model *tested);
/* Both, and then its files, its metrics and its place in the report. */
fsi_status fsi_run_variant(fsi_ctx *ctx, const fsi_rom_stage *s, const fsi_variant *v,
                           fsi_tested_model *out);

#endif
