#include "postproc/picture/encoder.h"

#include <errno.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    fsi_output *output;
    size_t frame_bytes;
    int feed; /* a socket, since writing to a dead pipe would raise SIGPIPE */
    pid_t process;
    bool has_succeeded;
} ffmpeg;

static fsi_status tell_of_failure(fsi_ctx *ctx, const ffmpeg *f)
{
    return FSI_FAIL(ctx, "%s: ffmpeg has failed; see what it printed, or write a .gif",
                    f->output->path);
}

static void wait_for_end(void *state)
{
    ffmpeg *f = state;
    int status = -1;
    if (f->feed >= 0)
        close(f->feed);
    while (f->process > 0 && waitpid(f->process, &status, 0) < 0 && errno == EINTR)
        ;
    *f = (ffmpeg){.output = f->output, .feed = -1, .has_succeeded = status == 0};
}

static fsi_status add(fsi_ctx *ctx, void *state, const unsigned char *bytes)
{
    const ffmpeg *f = state;
    for (size_t sent = 0; sent < f->frame_bytes;) {
        const ssize_t count = send(f->feed, bytes + sent, f->frame_bytes - sent, MSG_NOSIGNAL);
        if (count < 0 && fsi_stopping(ctx))
            return FSI_INTERRUPT(ctx);
        if (count < 0)
            return tell_of_failure(ctx, f);
        sent += (size_t)count;
    }
    return FSI_OK;
}

static fsi_status finish(fsi_ctx *ctx, void *state)
{
    ffmpeg *f = state;
    wait_for_end(f);
    return f->has_succeeded ? fsi_output_commit(ctx, f->output) : tell_of_failure(ctx, f);
}

/* "file:" keeps a name from being read as an address or a flag. */
static fsi_status start(fsi_ctx *ctx, ffmpeg *f, const long size[2])
{
    char *shape = fsi_format(ctx, "%ldx%ld", size[0], size[1]),
         *rate = fsi_format(ctx, "%d", FSI_FRAMES_PER_SECOND),
         *target = fsi_format(ctx, "file:%s", f->output->draft);
    char *const words[] = {"ffmpeg",   "-v",      "error", "-y",  "-f",   "rawvideo", "-pix_fmt",
                           "rgb24",    "-s",      shape,   "-r",  rate,   "-i",       "pipe:0",
                           "-pix_fmt", "yuv420p", "-f",    "mp4", target, NULL};
    posix_spawn_file_actions_t actions;
    int ends[2];
    FSI_GOT(shape && rate && target);
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fsi_write_failure(ctx, f->output->path);
    f->feed = ends[0];
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    const int failure = posix_spawnp(&f->process, *words, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (!failure)
        return FSI_OK;
    f->process = 0;
    return FSI_REFUSE(ctx, "%s: MP4 needs the program ffmpeg; install it, or write a .gif",
                      f->output->path);
}

fsi_status fsi_mp4_encoder(fsi_ctx *ctx, const char *path, const long size[2], fsi_encoder *out)
{
    ffmpeg *f;
    FSI_NEW(ctx, f, 1);
    *f = (ffmpeg){.frame_bytes = (size_t)(3 * size[0] * size[1]), .feed = -1};
    FSI_TRY(fsi_output_begin(ctx, path, &f->output));
    FSI_TRY(fsi_defer(ctx, wait_for_end, f));
    *out = (fsi_encoder){f, add, finish};
    return start(ctx, f, size);
}
