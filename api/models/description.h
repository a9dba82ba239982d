/* What is said of a model, by `info` and the reports alike. */
#ifndef FSI_API_MODELS_DESCRIPTION_H
#define FSI_API_MODELS_DESCRIPTION_H

#include "postproc/metrics/json.h"
#include "rom/storage/model_file.h"

/* A model's size, origin and certificate. */
void fsi_describe_model(fsi_ctx *ctx, const fsi_forecaster *model,
                        const fsi_certificate *certificate, json_t *object);
/* What `train` tells besides: errors column by column, and the cycle of the data. */
void fsi_describe_training(fsi_ctx *ctx, const fsi_forecaster *model, json_t *object);

#endif
