/* Training a reduced model from trajectories, by the [rom] options. */
#ifndef FSI_ROM_TRAINING_TRAIN_H
#define FSI_ROM_TRAINING_TRAIN_H

#include "rom/forecaster/forecaster.h"
#include "shared/data/trajectory.h"
#include "shared/energy/energy.h"
#include "shared/options/options.h"

typedef struct {
    const fsi_trajectory *files; /* whole; the options say what is kept for testing */
    long n_files;
    const fsi_options *options;
    fsi_run_values varied; /* with a row for each file, or without any quantities */
    bool has_flow;         /* each file has its flow beside it, which is forecast too */
    fsi_force force;
    const char *checkpoint; /* file in which progress is kept, or NULL */
    bool resume;
} fsi_train_job;

/* The model comes with its assessment and its warnings, which the caller passes on. */
fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_forecaster *out, double *seconds);

#endif
