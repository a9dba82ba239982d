#include "cli/cli.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <hdf5.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

static volatile sig_atomic_t stop_requested;

static void request_stop(int signal_number)
{
    (void)signal_number;
    stop_requested = 1;
}

/* The first SIGINT or SIGTERM asks long jobs to save and stop; a second one ends the program. A
 * file that grows past its limit gives an error like a full disk's. */
static void handle_signals(void)
{
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

/* Jansson's callers are many, and a figure that it dropped would go unnoticed. */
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
    fsi_ctx ctx = {.stop = &stop_requested, .threads = omp_get_max_threads()};
    fsi_console_attach(&console, &ctx);
    handle_signals();
    omp_set_num_threads(1);      /* which the OpenMP build of OpenBLAS follows */
    openblas_set_num_threads(1); /* we thread above BLAS, so it must not as well */
    json_set_alloc_funcs(allocate_or_exit, free);
    gsl_set_error_handler_off();
    (void)H5dont_atexit(); /* after a full disk, HDF5's clean-up crashes on the file it could not
                              close */
    fsi_status status = fsi_dispatch(&ctx, argc, argv);
    fsi_console_clear(&console);
    if (status == FSI_OK && (fflush(stdout) != 0 || ferror(stdout)))
        status = FSI_FAIL(&ctx, "fsirom: standard output cannot be written; free some space");
    if (status != FSI_OK)
        fprintf(stderr, "%s\n", ctx.message);
    fsi_release(&ctx, NULL);
    return (int)status;
}
