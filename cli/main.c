#include "api/processes/own_process.h"
#include "cli/cli.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

static void *allocate_or_exit(size_t size)
{
    void *block = malloc(size);
    if (!block) {
        fputs("fsirom: out of memory; make the job smaller\n", stderr);
        _exit(FSI_FAILED);
    }
    return block;
}

int main(int argc, char **argv)
{
    fsi_console console = {0};
    fsi_ctx ctx = {.threads = omp_get_max_threads()};
    ctx.stop = fsi_set_up_process(allocate_or_exit);
    fsi_console_attach(&console, &ctx);
    fsi_status status = fsi_dispatch(&ctx, argc, argv);
    fsi_console_clear(&console);
    if (status == FSI_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = FSI_FAIL(&ctx, "fsirom: standard output cannot be written; free some space");
    if (status != FSI_OK)
        fprintf(stderr, "%s\n", ctx.message);
    fsi_release(&ctx, NULL);
    return (int)status;
}
