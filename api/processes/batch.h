/* Whole cases side by side, each in a process of its own. Threads would not do, since netCDF is not
 * thread-safe. */
#ifndef FSI_API_PROCESSES_BATCH_H
#define FSI_API_PROCESSES_BATCH_H

#include "shared/parallel.h"

/* Is called in the process that ran the case. */
typedef void (*fsi_failure_listener)(const char *message);

typedef struct {
    const char *task; /* for the progress bar */
    long count;
    fsi_job run_case; /* is given `data` and the index of a case */
    void *data;
    fsi_failure_listener on_failure;
} fsi_batch;

/* One case, in this process and in a silent context of its own. */
fsi_status fsi_run_batch_case(const fsi_ctx *parent, int threads, const fsi_batch *batch,
                              long index);
/* Every case, ctx->threads at a time. One that fails does not stop the others. `results` may be
 * NULL. This forks and waits for any child, so the process must be ours, and must have started no
 * threads. */
fsi_status fsi_run_batch(fsi_ctx *ctx, const fsi_batch *batch, fsi_status *results);

/* Another way to run a batch: on the ranks that a launcher, such as mpirun, has started. */
typedef struct {
    /* *rank is −1 if no launcher started this process. The rank leaves when the context is
     * released. */
    fsi_status (*join)(fsi_ctx *ctx, int *rank);
    /* Every rank calls this. Cases are handed out as ranks fall free, unless rank 0 is not `ready`.
     * On rank 0 it returns once all have ended. */
    fsi_status (*run_batch)(fsi_ctx *ctx, const fsi_batch *batch, bool ready);
} fsi_cluster;

#endif
