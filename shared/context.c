#include "shared/context.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { ALIGNMENT = 64 };

/* The payload follows the header, at the next aligned address. */
struct fsi_block {
    fsi_block *below;
    void (*cleanup)(void *);
    void *object;
};

void fsi_set_message(fsi_ctx *ctx, const char *format, ...)
{
    char text[sizeof ctx->message]; /* the old message may be an argument */
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    memcpy(ctx->message, text, strlen(text) + 1);
    ctx->cause = FSI_OTHER_CAUSE;
}

void fsi_locate_message(fsi_ctx *ctx, const char *where)
{
    fsi_set_message(ctx, "%s: %s", where, ctx->message);
}

void fsi_notice(const fsi_ctx *ctx, const char *format, ...)
{
    if (!ctx->on_notice)
        return;
    char text[sizeof ctx->message];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    ctx->on_notice(ctx->listener, text);
}

void fsi_progress(const fsi_ctx *ctx, const char *task, double fraction)
{
    if (ctx->on_progress)
        ctx->on_progress(ctx->listener, task, fraction);
}

bool fsi_stopping(const fsi_ctx *ctx)
{
    return ctx->stop && *ctx->stop;
}

void *fsi_alloc(fsi_ctx *ctx, long count, size_t size)
{
    const size_t overhead = sizeof(fsi_block) + ALIGNMENT;
    fsi_block *block = NULL;
    if (count >= 0 && (size_t)count <= (PTRDIFF_MAX - overhead) / size)
        block = calloc(1, overhead + (size_t)count * size);
    if (!block) {
        fsi_set_message(ctx, "out of memory asking for %.3g MB; make the job smaller",
                        (double)count * (double)size / 1e6);
        ctx->cause = FSI_OUT_OF_MEMORY;
        return NULL;
    }
    block->below = ctx->top;
    ctx->top = block;
    char *payload = (char *)block + overhead;
    return payload - (uintptr_t)payload % ALIGNMENT;
}

char *fsi_format(fsi_ctx *ctx, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const long length = vsnprintf(NULL, 0, format, args);
    va_end(args);
    char *text = fsi_alloc(ctx, length < 0 ? -1 : length + 1, 1);
    if (text) {
        va_start(args, format);
        vsnprintf(text, (size_t)length + 1, format, args);
        va_end(args);
    }
    return text;
}

fsi_status fsi_defer(fsi_ctx *ctx, void (*cleanup)(void *), void *object)
{
    if (!fsi_alloc(ctx, 0, 1)) {
        cleanup(object);
        return FSI_FAILED;
    }
    ctx->top->cleanup = cleanup;
    ctx->top->object = object;
    return FSI_OK;
}

fsi_block *fsi_mark(const fsi_ctx *ctx)
{
    return ctx->top;
}

void fsi_release(fsi_ctx *ctx, fsi_block *mark)
{
    while (ctx->top && ctx->top != mark) {
        fsi_block *block = ctx->top;
        ctx->top = block->below;
        if (block->cleanup)
            block->cleanup(block->object);
        free(block);
    }
}

fsi_ctx fsi_child(const fsi_ctx *ctx)
{
    return (fsi_ctx){.threads = 1, .stop = ctx->stop};
}

void fsi_adopt_error(fsi_ctx *ctx, const fsi_ctx *child)
{
    fsi_set_message(ctx, "%s", child->message);
    ctx->cause = child->cause;
}

bool fsi_must_give_up(const fsi_ctx *ctx)
{
    return ctx->cause == FSI_OUT_OF_MEMORY || ctx->cause == FSI_INTERRUPTED;
}

void fsi_adopt(fsi_ctx *ctx, fsi_ctx *child)
{
    if (!child->top)
        return;
    fsi_block *bottom = child->top;
    while (bottom->below)
        bottom = bottom->below;
    bottom->below = ctx->top;
    ctx->top = child->top;
    child->top = NULL;
}

/* The libraries take hundreds of megabytes of address space before any work. */
static double mapped_bytes(void)
{
    char pages[32] = "";
    FILE *status = fopen("/proc/self/statm", "r");
    const bool known = status && fgets(pages, sizeof pages, status);
    if (status)
        fclose(status);
    return known ? (double)strtol(pages, NULL, 10) * (double)sysconf(_SC_PAGESIZE) : 0;
}

fsi_status fsi_check_memory(fsi_ctx *ctx, double bytes, const char *job)
{
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    struct rlimit cap;
    if (getrlimit(RLIMIT_AS, &cap) == 0 && (double)cap.rlim_cur < limit)
        limit = (double)cap.rlim_cur - mapped_bytes();
    if (bytes > limit)
        return FSI_REFUSE(
            ctx, "%s needs about %.3g GB, past the memory limit of %.3g GB here; make it smaller",
            job, bytes / 1e9, limit / 1e9);
    return FSI_OK;
}

double fsi_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
