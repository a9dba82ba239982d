/* starved COMMAND ...: run an fsirom command again and again, each time refusing memory at one more
 * place. Every run must say so and leave no memory or file open; the last, with none left to
 * refuse, must succeed. The linker sends our calloc and free here. */
#include "cli/cli.h"
#include "shared/options/record.h"

#include <execinfo.h>
#include <fcntl.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
enum { CALLERS = 5 }; /* its backtrace has a frame of its own */
#else
enum { CALLERS = 4 };
#endif
enum { SLOTS = 1 << 16 };

void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);

static bool seen[SLOTS], refused;
static void *held[SLOTS];
static long n_held;

void *__wrap_calloc(size_t count, size_t size)
{
    if (!refused) {
        void *callers[CALLERS] = {0};
        (void)backtrace(callers, CALLERS);
        bool *place = &seen[fsi_hash(FSI_HASH_START, callers, sizeof callers) % SLOTS];
        refused = !*place;
        *place = true;
        if (refused)
            return NULL;
    }
    void *block = __real_calloc(count, size);
    if (n_held < SLOTS)
        held[n_held++] = block;
    return block;
}

void __wrap_free(void *block)
{
    for (long k = n_held - 1; block && k >= 0; k--)
        if (held[k] == block) {
            held[k] = held[--n_held];
            break;
        }
    __real_free(block);
}

static int count_open_files(void)
{
    int count = 0;
    for (int descriptor = 0; descriptor < 64; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

int main(int argc, char **argv)
{
    const int files = count_open_files();
    for (long run = 0;; run++) {
        fsi_console console = {.mute = true};
        fsi_ctx ctx = {.threads = 1};
        fsi_console_attach(&console, &ctx);
        refused = false;
        const fsi_status status = fsi_dispatch(&ctx, argc, argv);
        fsi_release(&ctx, NULL);
        const bool told = refused ? status == FSI_FAILED && strstr(ctx.message, "out of memory")
                                  : status == FSI_OK;
        if (!told || n_held > 0 || count_open_files() != files) {
            fprintf(stderr, "run %ld: status %d, %ld blocks held, %d files open: %s\n", run, status,
                    n_held, count_open_files() - files, ctx.message);
            return 1;
        }
        if (!refused)
            return fprintf(stderr, "%ld places\n", run) < 0;
    }
}
