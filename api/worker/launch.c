#include "api/worker/launch.h"

#include "api/cases/installation.h"
#include "api/worker/messages.h"

#include <errno.h>
#include <poll.h>
#include <spawn.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 50 }; /* between looks at the context's stop flag */

typedef struct {
    pid_t id; /* 0 once it has been waited for */
    int socket;
    int wait_status;
    bool was_asked_to_stop;
    size_t json_room; /* bytes of the result that are still to come */
    char *json_end;
} worker;

/* It gets none of the host's signal settings, and of its files only the standard three. Returns an
 * errno. */
static int spawn(const char *const *words, int socket, pid_t *id)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t all, none;
    sigfillset(&all);
    sigemptyset(&none);
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, FSI_WORKER_SOCKET);
    posix_spawn_file_actions_addclosefrom_np(&actions, FSI_WORKER_SOCKET + 1);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    const int error =
        posix_spawn(id, words[0], &actions, &attributes, (char *const *)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static fsi_status start(fsi_ctx *ctx, const char **words, worker *w)
{
    int ends[2];
    FSI_TRY(fsi_find_worker(ctx, &words[0]));
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return FSI_FAIL(ctx, "%s: cannot be connected to (%s); close some files", words[0],
                        strerror(errno));
    const int error = spawn(words, ends[1], &w->id);
    close(ends[1]);
    w->socket = ends[0];
    if (error == 0)
        return FSI_OK;
    close(w->socket);
    if (error == E2BIG)
        return FSI_REFUSE(ctx,
                          "fsirom %s: its flags are past the system's limit for a command line; "
                          "give fewer values",
                          words[1]);
    return FSI_FAIL(ctx, "%s: cannot be started (%s); check the installation", words[0],
                    strerror(error));
}

/* Unless `flags` is WNOHANG, wait for it to end. A host that ignores SIGCHLD leaves no status to
 * read. */
static bool has_ended(worker *w, int flags)
{
    while (w->id > 0) {
        const pid_t ended = waitpid(w->id, &w->wait_status, flags);
        if (ended == 0)
            return false;
        if (ended > 0 || errno != EINTR)
            w->id = 0;
    }
    return true;
}

/* False once the worker has gone. The socket may not show that, if a fork of the host holds it
 * open. */
static bool receive(const fsi_ctx *ctx, worker *w, fsi_message *message)
{
    struct pollfd socket = {.fd = w->socket, .events = POLLIN};
    for (;;) {
        const bool is_gone = has_ended(w, WNOHANG);
        if (fsi_stopping(ctx) && !w->was_asked_to_stop && !is_gone) {
            kill(w->id, SIGTERM);
            w->was_asked_to_stop = true;
        }
        if (poll(&socket, 1, is_gone ? 0 : POLL_MILLISECONDS) > 0)
            return recv(w->socket, message, sizeof *message, 0) == (ssize_t)sizeof *message;
        if (is_gone)
            return false;
    }
}

static fsi_status begin_result(fsi_ctx *ctx, worker *w, const fsi_message *message,
                               fsi_worker_result *out)
{
    FSI_GOT(out->path = fsi_format(ctx, "%s", message->text));
    FSI_NEW(ctx, out->json, (long)message->number + 1);
    w->json_end = out->json;
    w->json_room = (size_t)message->number;
    return FSI_OK;
}

static void append_json(worker *w, const char *piece)
{
    if (!w->json_end)
        return;
    const size_t length = strnlen(piece, w->json_room);
    w->json_end = mempcpy(w->json_end, piece, length);
    w->json_room -= length;
}

static fsi_status explain_death(fsi_ctx *ctx, worker *w)
{
    has_ended(w, 0);
    if (fsi_stopping(ctx))
        return FSI_INTERRUPT(ctx);
    return FSI_FAIL(
        ctx,
        "fsirom-worker: ended before its job did (%s); if memory ran out, make the job smaller",
        WIFSIGNALED(w->wait_status) ? strsignal(WTERMSIG(w->wait_status)) : "no reason is known");
}

/* Returns the status of the job. */
static fsi_status follow(fsi_ctx *ctx, worker *w, fsi_worker_result *out)
{
    fsi_message message;
    while (receive(ctx, w, &message))
        switch (message.kind) {
        case FSI_MESSAGE_WARNING:
            fsi_notice(ctx, "%s", message.text);
            break;
        case FSI_MESSAGE_PROGRESS:
            fsi_progress(ctx, message.text, message.number);
            break;
        case FSI_MESSAGE_RESULT:
            FSI_TRY(begin_result(ctx, w, &message, out));
            break;
        case FSI_MESSAGE_JSON:
            append_json(w, message.text);
            break;
        case FSI_MESSAGE_END:
            fsi_set_message(ctx, "%s", message.text);
            return (fsi_status)message.number;
        }
    return explain_death(ctx, w);
}

fsi_status fsi_run_in_worker(fsi_ctx *ctx, const char **words, fsi_worker_result *out)
{
    worker w = {0};
    FSI_TRY(start(ctx, words, &w));
    const fsi_status status = follow(ctx, &w, out);
    close(w.socket); /* so that a worker with more to say is not left waiting to say it */
    has_ended(&w, 0);
    return status;
}
