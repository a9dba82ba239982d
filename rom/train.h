/* Training a reduced model from trajectories, by the [rom] options. */
#ifndef FSI_TRAIN_H
#define FSI_TRAIN_H

#include "rom/forecaster.h"
#include "shared/data/trajectory.h"
#include "shared/energy/energy.h"
#include "shared/options/options.h"

typedef struct {
    const fsi_trajectory *files; /* whole; the options say what is kept for testing */
    long n_files;
    const fsi_options *options;
    fsi_force force;
    const char *checkpoint; /* file in which progress is kept, or NULL */
    bool resume;
} fsi_train_job;

/* Set the job's files, by its options. */
fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job);
/* The model comes with its assessment and its warnings, which the caller passes on. */
fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_forecaster *out, double *seconds);

#endif
