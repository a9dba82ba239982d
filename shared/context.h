/* The context that every library call takes: it owns memory, holds the last error and carries
 * notices and progress to the caller. One thread uses a context at a time.
 *
 * Memory is a stack. A function allocates its results, takes a mark, allocates scratch and releases
 * to the mark. An error simply returns: whatever is left is freed with the context. */
#ifndef FSI_CONTEXT_H
#define FSI_CONTEXT_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#define FSI_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define FSI_COUNT(array) ((long)(sizeof(array) / sizeof *(array)))
#define FSI_PI 3.14159265358979323846

/* The values are the program's exit statuses. */
typedef enum { FSI_OK = 0, FSI_FAILED = 1, FSI_BAD_INPUT = 2 } fsi_status;

/* Failures that a caller may have to tell from the rest. */
typedef enum {
    FSI_OTHER_CAUSE,
    FSI_OUT_OF_MEMORY,
    FSI_INTERRUPTED,
    FSI_DIVERGED,
    FSI_UNLIKE_SERIES,
    FSI_NO_SUCH_SERIES
} fsi_cause;

enum {
    FSI_MAX_CELLS = 8192, /* per side */
    FSI_MAX_POINTS = 10000000,
    FSI_MAX_LATENT = 2048,
    FSI_MAX_INPUTS = 8,
    FSI_MAX_PARAMETERS = 4,
    FSI_MAX_COMPONENTS = 100000,
    FSI_MAX_LINE = 16 << 20 /* bytes */
};

typedef struct fsi_block fsi_block;

typedef struct {
    fsi_block *top;
    char message[1024]; /* "file:line: what is wrong; what to do" */
    fsi_cause cause;    /* of the failure that the message tells of */
    int threads;        /* 0 counts as 1 */
    void (*on_notice)(void *listener, const char *text);
    void (*on_progress)(void *listener, const char *task, double fraction);
    void *listener;
    const volatile sig_atomic_t *stop; /* long jobs save and return once *stop is set */
} fsi_ctx;

/* Pass an error up. */
#define FSI_TRY(call) \
    do { \
        const fsi_status fsi_status_ = (call); \
        if (fsi_status_ != FSI_OK) \
            return fsi_status_; \
    } while (0)

/* Set the message and give the status to return. */
#define FSI_FAIL(ctx, ...) (fsi_set_message(ctx, __VA_ARGS__), FSI_FAILED)
#define FSI_FAIL_AS(ctx, why, ...) \
    (fsi_set_message(ctx, __VA_ARGS__), (ctx)->cause = (why), FSI_FAILED)
#define FSI_INTERRUPT(ctx) FSI_FAIL_AS(ctx, FSI_INTERRUPTED, "interrupted")
#define FSI_REFUSE(ctx, ...) (fsi_set_message(ctx, __VA_ARGS__), FSI_BAD_INPUT)

/* Return FSI_FAILED if an allocating call, which has set the message, gave NULL. */
#define FSI_GOT(pointer) \
    do { \
        if (!(pointer)) \
            return FSI_FAILED; \
    } while (0)

/* Point `pointer` at `count` zeroed elements, or return FSI_FAILED. */
#define FSI_NEW(ctx, pointer, count) FSI_GOT((pointer) = fsi_alloc(ctx, count, sizeof *(pointer)))

void fsi_set_message(fsi_ctx *ctx, const char *format, ...) FSI_PRINTF(2, 3);
/* Put "where: " before the message. */
void fsi_locate_message(fsi_ctx *ctx, const char *where);
void fsi_notice(const fsi_ctx *ctx, const char *format, ...) FSI_PRINTF(2, 3);
void fsi_progress(const fsi_ctx *ctx, const char *task, double fraction);
bool fsi_stopping(const fsi_ctx *ctx);

/* Zeroed memory aligned to 64 bytes; NULL, with the message set, when there is none. */
void *fsi_alloc(fsi_ctx *ctx, long count, size_t size);
char *fsi_format(fsi_ctx *ctx, const char *format, ...) FSI_PRINTF(2, 3);
/* Have cleanup(object) called on release. If that cannot be arranged it is called at once. */
fsi_status fsi_defer(fsi_ctx *ctx, void (*cleanup)(void *), void *object);
fsi_block *fsi_mark(const fsi_ctx *ctx);
/* Free all that came after the mark; NULL frees everything. */
void fsi_release(fsi_ctx *ctx, fsi_block *mark);
/* An empty, silent, single-threaded context for another thread. */
fsi_ctx fsi_child(const fsi_ctx *ctx);
/* Take over the message of a child, and its cause. */
void fsi_adopt_error(fsi_ctx *ctx, const fsi_ctx *child);
/* Whether the last failure was a lack of memory or an interruption, so that no retry can help. */
bool fsi_must_give_up(const fsi_ctx *ctx);
/* Take over the memory of a child. */
void fsi_adopt(fsi_ctx *ctx, fsi_ctx *child);

/* Refuse a job that needs more bytes than the machine, or this process's limit, allows. */
fsi_status fsi_check_memory(fsi_ctx *ctx, double bytes, const char *job);
/* Monotonic wall time [s]. */
double fsi_seconds(void);

static inline long fsi_min(long a, long b)
{
    return a < b ? a : b;
}

static inline long fsi_max(long a, long b)
{
    return a > b ? a : b;
}

#endif
