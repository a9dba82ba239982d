#include "cli/cli.h"
#include "cli/jobs/jobs.h"

#include <errno.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

fsi_status fsi_run_alone(const fsi_ctx *parent, int threads, const fsi_jobs *jobs, long index)
{
    fsi_console console = {.quiet = true, .mute = true};
    fsi_ctx ctx = fsi_child(parent);
    ctx.threads = threads;
    omp_set_num_threads(1); /* OpenBLAS follows the setting of the thread that calls it */
    fsi_console_attach(&console, &ctx);
    const fsi_status status = jobs->job(&ctx, jobs->data, index);
    if (status != FSI_OK && !fsi_stopping(&ctx))
        fprintf(stderr, "%s\n", ctx.message);
    fsi_release(&ctx, NULL);
    return status;
}

/* The parent has started no threads, so the child may. It must not outlive a parent that is killed,
 * or it would hold its outputs against the next run. */
static void work(const fsi_ctx *parent, pid_t parent_id, const fsi_jobs *jobs, long index)
{
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent_id)
        _exit(FSI_FAILED);
    _exit((int)fsi_run_alone(parent, (int)fsi_max(1, parent->threads / jobs->count), jobs, index));
}

/* Returns how many have ended: one, or none if it was not ours or a signal came first, which is
 * then passed on. */
static long wait_for_one(pid_t *children, long started, fsi_status *results)
{
    int status = 0;
    const pid_t ended = wait(&status);
    const int error = errno;
    bool is_ours = false; /* a shell may have left this process other children */
    for (long k = 0; k < started; k++) {
        if (ended < 0 && children[k] > 0)
            kill(children[k], SIGTERM);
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

fsi_status fsi_run_processes(fsi_ctx *ctx, const fsi_jobs *jobs, fsi_status *results)
{
    const long count = jobs->count;
    const pid_t self = getpid();
    pid_t *children;
    long started = 0, ended = 0;
    FSI_NEW(ctx, children, count);
    fsi_progress(ctx, jobs->task, 0);
    while (ended < started || (started < count && !fsi_stopping(ctx))) {
        if (started == count || started - ended >= ctx->threads || fsi_stopping(ctx)) {
            ended += wait_for_one(children, started, results);
            fsi_progress(ctx, jobs->task, (double)ended / (double)count);
            continue;
        }
        fflush(stdout);
        children[started] = fork();
        if (children[started] == 0)
            work(ctx, self, jobs, started);
        if (children[started++] < 0)
            return FSI_FAIL(ctx, "fsirom: a process cannot be started (%s); lower --threads",
                            strerror(errno));
    }
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
