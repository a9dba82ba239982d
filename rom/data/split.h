/* The one split of the data. The last test_series series, and the samples after train_steps, are
 * for testing, and the trainer is never given them. The end of what it is given is held back, to
 * judge models that were fitted without it. */
#ifndef FSI_ROM_DATA_SPLIT_H
#define FSI_ROM_DATA_SPLIT_H

#include "rom/data/dataset.h"
#include "shared/options/options.h"

typedef struct {
    fsi_trajectory *training; /* copies, of those files that have any */
    long n_training;
    /* Series are counted through all the files. Without test_series, all are tested. */
    long first_test, n_test;
} fsi_split;

fsi_status fsi_split_data(fsi_ctx *ctx, const fsi_trajectory *files, long n_files,
                          const fsi_options *options, fsi_split *out);
/* A view of each series without its last quarter. */
fsi_status fsi_hold_back(fsi_ctx *ctx, const fsi_dataset *data, fsi_dataset *head);

#endif
