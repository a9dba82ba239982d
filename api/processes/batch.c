#include "api/processes/batch.h"

#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

fsi_status fsi_run_batch_case(const fsi_ctx *parent, int threads, const fsi_batch *batch,
                              long index)
{
    fsi_ctx ctx = fsi_child(parent);
    ctx.threads = threads;
    omp_set_num_threads(1); /* OpenBLAS follows the setting of the thread that calls it */
    const fsi_status status = batch->run_case(&ctx, batch->data, index);
    if (status != FSI_OK && !fsi_stopping(&ctx))
        batch->on_failure(ctx.message);
    fsi_release(&ctx, NULL);
    return status;
}

/* The parent has started no threads, so the child may. It must not outlive a parent that is killed,
 * or it would hold its outputs against the next run. */
static void work(const fsi_ctx *parent, pid_t parent_id, const fsi_batch *batch, long index)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent_id)
        _exit(FSI_FAILED);
    _exit((int)fsi_run_batch_case(parent, (int)fsi_max(1, parent->threads / batch->count), batch,
                                  index));
}

/* Returns how many have ended: one, or none if it was not ours or a signal came first. A failure
 * to wait counts as one, so that the caller's loop ends. */
static long wait_for_one(pid_t *children, long started, fsi_status *results)
{
    int status = 0;
    const pid_t ended = wait(&status);
    const int error = errno;
    bool is_ours = false; /* a shell may have left this process other children */
    for (long k = 0; k < started; k++) {
        if (children[k] != ended)
            continue;
        children[k] = 0;
        is_ours = true;
        if (results)
            results[k] = WIFEXITED(status) && WEXITSTATUS(status) <= FSI_BAD_INPUT
                             ? (fsi_status)WEXITSTATUS(status)
                             : FSI_FAILED;
    }
    return ended >= 0 ? is_ours : error != EINTR;
}

static void ask_to_stop(const pid_t *children, long started)
{
    for (long k = 0; k < started; k++)
        if (children[k] > 0)
            kill(children[k], SIGTERM);
}

fsi_status fsi_run_batch(fsi_ctx *ctx, const fsi_batch *batch, fsi_status *results)
{
    const long count = batch->count;
    const pid_t self = getpid();
    pid_t *children;
    long started = 0, ended = 0;
    bool were_asked_to_stop = false;
    FSI_NEW(ctx, children, count);
    fsi_progress(ctx, batch->task, 0);
    while (ended < started || (started < count && !fsi_stopping(ctx))) {
        if (fsi_stopping(ctx) && !were_asked_to_stop) {
            ask_to_stop(children, started);
            were_asked_to_stop = true;
        }
        if (started == count || started - ended >= ctx->threads || fsi_stopping(ctx)) {
            ended += wait_for_one(children, started, results);
            fsi_progress(ctx, batch->task, (double)ended / (double)count);
            continue;
        }
        fflush(stdout); /* or the child would inherit what the caller has yet to write */
        children[started] = fork();
        if (children[started] == 0)
            work(ctx, self, batch, started);
        if (children[started++] < 0)
            return FSI_FAIL(ctx, "fsirom: a process cannot be started (%s); lower --threads",
                            strerror(errno));
    }
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
