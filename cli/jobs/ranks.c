/* Rank 0 hands out the jobs from its main thread, which sleeps between requests, and works on them
 * in a second one. So no core is given up to the bookkeeping, and no network feature is needed. */
#include "cli/jobs/jobs.h"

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

fsi_status fsi_join_ranks(fsi_ctx *ctx, int *rank)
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
    const fsi_jobs *jobs;
    atomic_long next, ended;
    atomic_bool working; /* rank 0's own thread */
} queue;

static long take(queue *q)
{
    const long index = fsi_stopping(q->ctx) ? q->jobs->count : q->next++;
    return index < q->jobs->count ? index : -1;
}

static void *work_at_home(void *data)
{
    queue *q = data;
    for (long index; (index = take(q)) >= 0; q->ended++)
        (void)fsi_run_alone(q->ctx, q->ctx->threads, q->jobs,
                            index); /* its folder tells the result */
    q->working = false;
    return NULL;
}

/* A request says whether the rank has just ended a job, and whether it wants another. */
enum { HAS_ENDED, WANTS, REQUEST_SIZE };

static void work_away(const fsi_ctx *ctx, const fsi_jobs *jobs)
{
    for (long index = -1;;) {
        int request[REQUEST_SIZE] = {index >= 0, !fsi_stopping(ctx)};
        MPI_Sendrecv(request, REQUEST_SIZE, MPI_INT, 0, 0, &index, 1, MPI_LONG, 0, 0,
                     MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (index < 0)
            return;
        (void)fsi_run_alone(ctx, ctx->threads, jobs, index);
    }
}

static void serve(queue *q, int others)
{
    fsi_progress(q->ctx, q->jobs->task, 0);
    while (others > 0 || q->working) {
        int waiting, request[REQUEST_SIZE];
        MPI_Status from;
        fsi_progress(q->ctx, q->jobs->task, (double)q->ended / (double)fsi_max(1, q->jobs->count));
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

fsi_status fsi_run_on_ranks(fsi_ctx *ctx, const fsi_jobs *jobs, bool ready)
{
    int rank, size;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (rank > 0) {
        work_away(ctx, jobs);
        return FSI_OK;
    }
    queue q = {ctx, jobs, ready ? 0 : jobs->count, 0, true};
    pthread_t thread;
    const bool threaded = pthread_create(&thread, NULL, work_at_home, &q) == 0;
    if (!threaded)
        q.working = false;
    serve(&q, size - 1);
    if (threaded)
        pthread_join(thread, NULL);
    else
        work_at_home(&q);
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
#else
static fsi_status refuse(fsi_ctx *ctx)
{
    return FSI_REFUSE(ctx, "fsirom: was built without MPI; run it without mpirun, or install Open "
                           "MPI and build it again");
}

fsi_status fsi_join_ranks(fsi_ctx *ctx, int *rank)
{
    *rank = -1;
    return is_launched() ? refuse(ctx) : FSI_OK;
}

fsi_status fsi_run_on_ranks(fsi_ctx *ctx, const fsi_jobs *jobs, bool ready)
{
    (void)jobs, (void)ready;
    return refuse(ctx);
}
#endif
