/* Whole cases side by side: in processes of this machine, or on the ranks of an MPI job. Threads
 * would not do, since netCDF is not thread-safe. */
#ifndef FSI_JOBS_H
#define FSI_JOBS_H

#include "shared/parallel.h"

typedef struct {
    const char *task; /* for the progress bar */
    long count;
    fsi_job job;
    void *data;
} fsi_jobs;

/* One job, in a silent context of its own. A failure prints its message. */
fsi_status fsi_run_alone(const fsi_ctx *parent, int threads, const fsi_jobs *jobs, long index);
/* ctx->threads at a time. A failed job does not stop the others. `results` may be NULL. */
fsi_status fsi_run_processes(fsi_ctx *ctx, const fsi_jobs *jobs, fsi_status *results);

/* *rank is −1 unless an MPI launcher started this process. MPI ends when the context is released.
 */
fsi_status fsi_join_ranks(fsi_ctx *ctx, int *rank);
/* Every rank calls this. The jobs are handed out as ranks fall free, unless rank 0 is not `ready`;
 * it returns once all have ended. */
fsi_status fsi_run_on_ranks(fsi_ctx *ctx, const fsi_jobs *jobs, bool ready);

#endif
