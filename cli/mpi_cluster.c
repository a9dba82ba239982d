/* Rank 0 hands out the cases from its main thread, which sleeps between requests, and works on them
 * in a second one. So no core is given up to the bookkeeping, and no network feature is needed. */
#include "cli/mpi_cluster.h"

#include <stdlib.h>

/* Open MPI's mpirun, and Slurm's srun with PMIx or PMI. */
static bool is_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

#ifdef FSI_WITH_MPI
#include <mpi.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* MPI's default error handler ends the whole job, so its calls return only on success. */
static void leave(void *unused)
{
    (void)unused;
    MPI_Finalize();
}

static fsi_status join(fsi_ctx *ctx, int *rank)
{
    int provided, size;
    *rank = -1;
    if (!is_launched())
        return FSI_OK;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    FSI_TRY(fsi_defer(ctx, leave, NULL));
    const char *launched = getenv("PMI_SIZE");
    if (size == 1 && launched && strtol(launched, NULL, 10) > 1)
        return FSI_REFUSE(
            ctx,
            "fsirom: was started by the launcher of another MPI, such as MPICH, so its %.20s "
            "processes cannot find each other; use the mpirun of the MPI that it was built with",
            launched);
    return FSI_OK;
}

typedef struct {
    const fsi_ctx *ctx;
    const fsi_batch *batch;
    atomic_long next, ended;
    atomic_bool working; /* rank 0's own thread */
} queue;

static long take(queue *q)
{
    const long index = fsi_stopping(q->ctx) ? q->batch->count : q->next++;
    return index < q->batch->count ? index : -1;
}

static void *work_on_rank_0(void *data)
{
    queue *q = data;
    for (long index; (index = take(q)) >= 0; q->ended++)
        (void)fsi_run_batch_case(q->ctx, q->ctx->threads, q->batch,
                                 index); /* its folder tells the result */
    q->working = false;
    return NULL;
}

/* A request says whether the rank has just ended a case, and whether it wants another. */
enum { HAS_ENDED, WANTS, REQUEST_SIZE };

static void work_on_other_rank(const fsi_ctx *ctx, const fsi_batch *batch)
{
    for (long index = -1;;) {
        int request[REQUEST_SIZE] = {index >= 0, !fsi_stopping(ctx)};
        MPI_Sendrecv(request, REQUEST_SIZE, MPI_INT, 0, 0, &index, 1, MPI_LONG, 0, 0,
                     MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (index < 0)
            return;
        (void)fsi_run_batch_case(ctx, ctx->threads, batch, index);
    }
}

static void serve(queue *q, int others)
{
    fsi_progress(q->ctx, q->batch->task, 0);
    while (others > 0 || q->working) {
        int waiting, request[REQUEST_SIZE];
        MPI_Status from;
        fsi_progress(q->ctx, q->batch->task,
                     (double)q->ended / (double)fsi_max(1, q->batch->count));
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &from);
        if (!waiting) {
            usleep(2000);
            continue;
        }
        MPI_Recv(request, REQUEST_SIZE, MPI_INT, from.MPI_SOURCE, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        const long index = request[WANTS] ? take(q) : -1;
        MPI_Send(&index, 1, MPI_LONG, from.MPI_SOURCE, 0, MPI_COMM_WORLD);
        q->ended += request[HAS_ENDED];
        others -= index < 0;
    }
}

static fsi_status run_batch(fsi_ctx *ctx, const fsi_batch *batch, bool ready)
{
    int rank, size;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank > 0) {
        work_on_other_rank(ctx, batch);
        return FSI_OK;
    }
    queue q = {ctx, batch, ready ? 0 : batch->count, 0, true};
    pthread_t thread;
    const bool threaded = pthread_create(&thread, NULL, work_on_rank_0, &q) == 0;
    if (!threaded)
        q.working = false;
    serve(&q, size - 1);
    if (threaded)
        pthread_join(thread, NULL);
    else
        work_on_rank_0(&q);
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
#else
static fsi_status refuse(fsi_ctx *ctx)
{
    return FSI_REFUSE(ctx, "fsirom: was built without MPI; run it without mpirun, or install Open "
                           "MPI and build it again");
}

static fsi_status join(fsi_ctx *ctx, int *rank)
{
    *rank = -1;
    return is_launched() ? refuse(ctx) : FSI_OK;
}

static fsi_status run_batch(fsi_ctx *ctx, const fsi_batch *batch, bool ready)
{
    (void)batch, (void)ready;
    return refuse(ctx);
}
#endif

const fsi_cluster fsi_mpi_cluster = {join, run_batch};
