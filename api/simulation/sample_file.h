/* The samples of a running simulation. They are appended to a plain file beside the output, which
 * a kill cannot damage, and become the trajectory at the end. */
#ifndef FSI_API_SIMULATION_SAMPLE_FILE_H
#define FSI_API_SIMULATION_SAMPLE_FILE_H

#include "shared/io/trajectory_file.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    const char *output, *path;
    FILE *stream;
    double *row; /* step, time, x */
    long width, rows;
    uint64_t hash; /* of the rows so far */
} fsi_spool;

/* To be followed by fsi_spool_rewind. */
fsi_status fsi_spool_open(fsi_ctx *ctx, const char *output, long n_dof, fsi_spool *spool);
/* Keep the first `rows`, which must have this hash. Those of a finished run come from its output.
 */
fsi_status fsi_spool_rewind(fsi_ctx *ctx, fsi_spool *spool, long rows, uint64_t hash);
/* Append spool->row. */
fsi_status fsi_spool_append(fsi_ctx *ctx, fsi_spool *spool);
fsi_status fsi_spool_sync(fsi_ctx *ctx, fsi_spool *spool);
/* Write the trajectory, with `per_series` rows to a series, and delete the spool. `labels` gives
 * its units and origin, and the options its drive. */
fsi_status fsi_spool_finish(fsi_ctx *ctx, fsi_spool *spool, long per_series,
                            const fsi_trajectory *labels, const fsi_options *options);

#endif
