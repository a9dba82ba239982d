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

typedef struct {
    double seconds;
    double training_error; /* RMS, in the units of the model's held-back errors */
    double spread;         /* of the data about their mean, likewise */
    bool is_scaled; /* those units are each column's standard deviation, not the data's own */
    bool can_go_on; /* the checkpoint is worth keeping, for more iterations */
    bool grows;     /* the motion in the data keeps growing */
} fsi_train_summary;

/* Set the job's files, by its options. */
fsi_status fsi_read_training_files(fsi_ctx *ctx, const char *const *paths, long count,
                                   fsi_train_job *job);
fsi_status fsi_train(fsi_ctx *ctx, const fsi_train_job *job, fsi_forecaster *out,
                     fsi_train_summary *summary);

/* Notices where a model that has just been trained should not be trusted. */
void fsi_warn_of_model(const fsi_ctx *ctx, const char *path, const fsi_forecaster *model,
                       const fsi_train_summary *summary);

#endif
