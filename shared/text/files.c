#include "shared/text/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

bool fsi_is_file(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

bool fsi_is_folder(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool fsi_same_file(const char *a, const char *b)
{
    struct stat x, y;
    return stat(a, &x) == 0 && stat(b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

bool fsi_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

const char *fsi_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *fsi_parent(fsi_ctx *ctx, const char *path)
{
    const int length = (int)(fsi_base_name(path) - path);
    return length ? fsi_format(ctx, "%.*s", length > 1 ? length - 1 : 1, path)
                  : fsi_format(ctx, ".");
}

char *fsi_resolve(fsi_ctx *ctx, const char *folder, const char *path)
{
    return *path == '/' ? fsi_format(ctx, "%s", path) : fsi_format(ctx, "%s/%s", folder, path);
}

bool fsi_is_inside(const char *path, const char *folder)
{
    char head[PATH_MAX], resolved[PATH_MAX], root[PATH_MAX];
    if (!realpath(folder, root))
        return false;
    snprintf(head, sizeof head, "%s%s", *path == '/' ? "" : "./", path);
    while (!realpath(head, resolved)) { /* the nearest ancestor that exists decides */
        char *slash = strrchr(head, '/');
        if (!slash || slash == head)
            return false;
        *slash = '\0';
    }
    const size_t n = strlen(root);
    return strncmp(resolved, root, n) == 0 && (resolved[n] == '/' || resolved[n] == '\0');
}

fsi_status fsi_require_file(fsi_ctx *ctx, const char *path)
{
    if (access(path, R_OK) != 0)
        return FSI_REFUSE(ctx, "%s: cannot be read (%s); check the path", path, strerror(errno));
    if (!fsi_is_file(path))
        return FSI_REFUSE(ctx, "%s: is not a regular file; name a file", path);
    return FSI_OK;
}

fsi_status fsi_protect_input(fsi_ctx *ctx, const char *input, const char *output)
{
    if (fsi_same_file(input, output))
        return FSI_REFUSE(
            ctx, "%s: is an input, and would be overwritten; choose another name for the output",
            output);
    return FSI_OK;
}

fsi_status fsi_write_failure(fsi_ctx *ctx, const char *path)
{
    return FSI_FAIL(ctx, "%s: cannot be written (%s); free some space or choose another place",
                    path, strerror(errno ? errno : EIO));
}

fsi_status fsi_make_folder(fsi_ctx *ctx, const char *path)
{
    char *head = fsi_format(ctx, "%s/", path);
    FSI_GOT(head);
    for (char *slash = strchr(head + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(head, 0777) != 0 && !fsi_is_folder(head))
            return fsi_write_failure(ctx, head);
        *slash = '/';
    }
    return FSI_OK;
}

fsi_status fsi_list_folder(fsi_ctx *ctx, const char *folder, const char *pattern, char ***paths,
                           long *count)
{
    struct dirent **entries = NULL;
    const int n = scandir(folder, &entries, NULL, versionsort);
    if (n < 0)
        return FSI_REFUSE(ctx, "%s: cannot be listed (%s); check the path", folder,
                          strerror(errno));
    char **list = fsi_alloc(ctx, n, sizeof *list);
    bool complete = list != NULL;
    *count = 0;
    for (int i = 0; i < n; i++) {
        if (complete && fnmatch(pattern, entries[i]->d_name, FNM_PERIOD) == 0) {
            list[*count] = fsi_format(ctx, "%s/%s", folder, entries[i]->d_name);
            complete = list[(*count)++] != NULL;
        }
        free(entries[i]);
    }
    free(entries);
    *paths = list;
    return complete ? FSI_OK : FSI_FAILED;
}

static void abandon(void *object)
{
    fsi_output *output = object;
    if (output->stream)
        fclose(output->stream);
    output->stream = NULL;
    if (output->lock_descriptor < 0)
        return;
    unlink(output->draft);
    unlink(output->lock);
    close(output->lock_descriptor);
    output->lock_descriptor = -1;
}

/* The lock is a file of its own because HDF5 locks the draft itself. Its holder unlinks it, so a
 * lock counts only while the name still leads to the locked file. */
static fsi_status take_lock(fsi_ctx *ctx, fsi_output *output)
{
    for (;;) {
        struct stat held, named;
        const int descriptor = open(output->lock, O_CREAT | O_RDWR | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0)
            return fsi_write_failure(ctx, output->path);
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(descriptor);
            return FSI_FAIL(
                ctx, "%s: another run is writing this file; wait for it or choose another name",
                output->path);
        }
        if (fstat(descriptor, &held) == 0 && stat(output->lock, &named) == 0 &&
            held.st_ino == named.st_ino) {
            output->lock_descriptor = descriptor;
            return FSI_OK;
        }
        close(descriptor);
    }
}

char *fsi_companion(fsi_ctx *ctx, const char *path, const char *suffix)
{
    const char *name = fsi_base_name(path);
    return fsi_format(ctx, "%.*s.%s.%s", (int)(name - path), path, name, suffix);
}

static fsi_status begin(fsi_ctx *ctx, const char *path, const char *draft, const char *lock,
                        fsi_output **out)
{
    fsi_output *output;
    struct stat info;
    if (stat(path, &info) == 0 && !S_ISREG(info.st_mode))
        return FSI_FAIL(ctx, "%s: exists and is not a regular file; choose another name", path);
    const char *folder = fsi_parent(ctx, path);
    FSI_GOT(folder);
    FSI_TRY(fsi_make_folder(ctx, folder));
    FSI_NEW(ctx, output, 1);
    FSI_GOT(output->path = fsi_format(ctx, "%s", path));
    FSI_GOT(output->draft = fsi_companion(ctx, path, draft));
    FSI_GOT(output->lock = fsi_companion(ctx, path, lock));
    FSI_TRY(take_lock(ctx, output));
    unlink(output->draft);
    *out = output;
    return fsi_defer(ctx, abandon, output);
}

fsi_status fsi_output_begin(fsi_ctx *ctx, const char *path, fsi_output **out)
{
    return begin(ctx, path, "part", "lock", out);
}

fsi_status fsi_claim(fsi_ctx *ctx, const char *path)
{
    fsi_output *unused;
    return begin(ctx, path, "claim.part", "claim", &unused);
}

fsi_status fsi_output_open(fsi_ctx *ctx, const char *path, fsi_output **out)
{
    FSI_TRY(fsi_output_begin(ctx, path, out));
    (*out)->stream = fopen((*out)->draft, "wb");
    return (*out)->stream ? FSI_OK : fsi_write_failure(ctx, path);
}

fsi_status fsi_output_commit(fsi_ctx *ctx, fsi_output *output)
{
    bool good = true;
    if (ctx->cause == FSI_OUT_OF_MEMORY) /* some text may have been left out */
        return FSI_FAILED;
    if (output->stream) {
        good = !ferror(output->stream);
        good = fclose(output->stream) == 0 && good;
        output->stream = NULL;
    }
    const int descriptor = open(output->draft, O_RDONLY | O_CLOEXEC);
    good = good && descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    if (descriptor >= 0)
        close(descriptor);
    if (!good || rename(output->draft, output->path) != 0)
        return fsi_write_failure(ctx, output->path);
    abandon(output);
    return FSI_OK;
}

static void close_descriptor(void *descriptor)
{
    close(*(int *)descriptor);
}

fsi_status fsi_plain_path(fsi_ctx *ctx, const char *path, bool creates, const char **plain)
{
    int *descriptor;
    FSI_NEW(ctx, descriptor, 1);
    *descriptor =
        creates ? open(path, O_CLOEXEC | O_RDWR | O_CREAT, 0666) : open(path, O_CLOEXEC | O_RDONLY);
    if (*descriptor < 0 && creates)
        return fsi_write_failure(ctx, path);
    if (*descriptor < 0)
        return FSI_REFUSE(ctx, "%s: cannot be read (%s); check the file", path, strerror(errno));
    FSI_TRY(fsi_defer(ctx, close_descriptor, descriptor));
    FSI_GOT(*plain = fsi_format(ctx, "/proc/self/fd/%d", *descriptor));
    return FSI_OK;
}
