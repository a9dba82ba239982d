#include "shared/parallel.h"

#include <stdatomic.h>

void fsi_parallel(int workers, long count, void (*work)(void *data, fsi_share share), void *data)
{
    if (workers <= 1) { /* even an idle OpenMP region allocates, and costs a small step dearly */
        work(data, (fsi_share){0, count, 0});
        return;
    }
#pragma omp parallel for num_threads(workers) schedule(static)
    for (int w = 0; w < workers; w++)
        work(data, (fsi_share){count * w / workers, count * (w + 1) / workers, w});
}

static fsi_status run_unless_stopping(fsi_ctx *ctx, fsi_job job, void *data, long index)
{
    if (fsi_stopping(ctx))
        return FSI_INTERRUPT(ctx);
    return job(ctx, data, index);
}

fsi_status fsi_run_jobs(fsi_ctx *ctx, const char *task, long count, fsi_job job, void *data)
{
    fsi_status result = FSI_OK;
    atomic_long first_failure = count;
    long done = 0;

    fsi_progress(ctx, task, 0);
#pragma omp parallel for num_threads((int)fsi_max(1, fsi_min(ctx->threads, count))) \
    schedule(dynamic)
    for (long i = 0; i < count; i++) {
        fsi_ctx child = fsi_child(ctx);
        if (i > first_failure)
            continue;
        const fsi_status status = run_unless_stopping(&child, job, data, i);
#pragma omp critical(fsi_jobs)
        {
            fsi_adopt(ctx, &child);
            if (status != FSI_OK && i < first_failure) {
                first_failure = i;
                result = status;
                fsi_adopt_error(ctx, &child);
            }
            fsi_progress(ctx, task, (double)++done / (double)count);
        }
    }
    return result;
}
