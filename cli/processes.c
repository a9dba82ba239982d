#include "cli/cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The parent has started no threads, so the child may. */
static void work(const fsi_ctx *parent, int threads, fsi_status (*job)(fsi_ctx *, void *, long),
                 void *data, long index)
{
    fsi_console console = {.quiet = true, .mute = true};
    fsi_ctx ctx = fsi_child(parent);
    ctx.threads = threads;
    fsi_console_attach(&console, &ctx);
    const fsi_status status = job(&ctx, data, index);
    if (status != FSI_OK && !fsi_stopping(&ctx))
        fprintf(stderr, "%s\n", ctx.message);
    fsi_release(&ctx, NULL);
    fflush(stdout);
    _exit((int)status);
}

/* Returns how many have ended: one, or none if a signal came first, which is then passed on. */
static long wait_for_one(pid_t *children, long started, fsi_status *results)
{
    int status = 0;
    const pid_t ended = wait(&status);
    for (long k = 0; k < started; k++) {
        if (ended < 0 && children[k] > 0)
            kill(children[k], SIGTERM);
        if (children[k] == ended) {
            children[k] = 0;
            results[k] = WIFEXITED(status) && WEXITSTATUS(status) <= FSI_BAD_INPUT
                             ? (fsi_status)WEXITSTATUS(status)
                             : FSI_FAILED;
        }
    }
    return ended >= 0 || errno != EINTR;
}

fsi_status fsi_run_processes(fsi_ctx *ctx, const char *task, long count,
                             fsi_status (*job)(fsi_ctx *, void *, long), void *data,
                             fsi_status *results)
{
    pid_t *children;
    long started = 0, ended = 0;
    FSI_NEW(ctx, children, count);
    fsi_progress(ctx, task, 0);
    while (ended < started || (started < count && !fsi_stopping(ctx))) {
        if (started == count || started - ended >= ctx->threads || fsi_stopping(ctx)) {
            ended += wait_for_one(children, started, results);
            fsi_progress(ctx, task, (double)ended / (double)count);
            continue;
        }
        fflush(stdout);
        children[started] = fork();
        if (children[started] == 0)
            work(ctx, (int)fsi_max(1, ctx->threads / count), job, data, started);
        if (children[started++] < 0)
            return FSI_FAIL(ctx, "fsirom: a process cannot be started (%s); lower --threads",
                            strerror(errno));
    }
    return fsi_stopping(ctx) ? FSI_INTERRUPT(ctx) : FSI_OK;
}
