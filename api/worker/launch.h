/* The library's side of a job in the worker. */
#ifndef FSI_API_WORKER_LAUNCH_H
#define FSI_API_WORKER_LAUNCH_H

#include "shared/context.h"

/* The last result that the job gave. */
typedef struct {
    const char *path; /* "" if it wrote nothing */
    char *json;
} fsi_worker_result;

/* `words` is the worker's command line, with words[0] left free and NULL at the end. Warnings and
 * progress go to the context. Once that is told to stop, so is the worker. Returns when it has
 * ended. */
fsi_status fsi_run_in_worker(fsi_ctx *ctx, const char **words, fsi_worker_result *out);

#endif
