#include "api/processes/own_process.h"

#include <cblas.h>
#include <gsl/gsl_errno.h>
#include <hdf5.h>
#include <jansson.h>
#include <omp.h>
#include <stdlib.h>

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

const volatile sig_atomic_t *fsi_set_up_process(void *(*allocate)(size_t size))
{
    handle_signals();
    omp_set_num_threads(1);      /* which the OpenMP build of OpenBLAS follows */
    openblas_set_num_threads(1); /* we thread above BLAS, so it must not as well */
    json_set_alloc_funcs(allocate, free);
    gsl_set_error_handler_off();
    /* After a full disk, HDF5's clean-up crashes on the file that it could not close. */
    (void)H5dont_atexit();
    return &stop_requested;
}
