/* What `train` and the library do before and after a training. */
#ifndef FSI_API_MODELS_TRAINING_H
#define FSI_API_MODELS_TRAINING_H

#include "rom/training/train.h"

/* Set the options and the force of a training. `case_name` is NULL, or the case that gives the
 * force and further keys. */
fsi_status fsi_set_up_training(fsi_ctx *ctx, const char *case_name, const fsi_options *given,
                               fsi_train_job *out);
/* The reasons not to trust a model that has just been trained. They start with `where`. */
void fsi_warn_of_training(fsi_ctx *ctx, const char *where, const fsi_forecaster *model);

#endif
