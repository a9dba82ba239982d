/* The files that a model is trained on, and what differs between them. */
#ifndef FSI_ROM_TRAINING_RUNS_H
#define FSI_ROM_TRAINING_RUNS_H

#include "rom/training/train.h"

/* Set the job's files, their parameters and any flow. A path may be a sweep's folder. */
fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job);
/* The last two alone, for a job that has its files. */
fsi_status fsi_describe_runs(fsi_ctx *ctx, bool is_sweep, fsi_train_job *job);

#endif
