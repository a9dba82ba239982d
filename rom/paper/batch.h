/* The loss and gradient of the whole batch, with its series in groups that threads share. */
#ifndef FSI_BATCH_H
#define FSI_BATCH_H

#include "rom/paper/bptt.h"

typedef struct fsi_batch fsi_batch;

/* As fsi_bptt_new and fsi_bptt_run. */
fsi_status fsi_batch_new(fsi_ctx *ctx, const fsi_cell *cell, const fsi_dataset *data,
                         fsi_batch **out);
double fsi_batch_run(fsi_batch *batch, fsi_gradient *gradient);

#endif
