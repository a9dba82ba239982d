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
} fsi_sample_file;

/* To be followed by fsi_sample_file_rewind. */
fsi_status fsi_sample_file_open(fsi_ctx *ctx, const char *output, long n_dof,
                                fsi_sample_file *file);
/* Keep the first `rows`, which must have this hash. Those of a finished run come from its output.
 */
fsi_status fsi_sample_file_rewind(fsi_ctx *ctx, fsi_sample_file *file, long rows, uint64_t hash);
/* Append file->row. */
fsi_status fsi_sample_file_append(fsi_ctx *ctx, fsi_sample_file *file);
fsi_status fsi_sample_file_sync(fsi_ctx *ctx, fsi_sample_file *file);
/* Write the trajectory, with `per_series` rows to a series, and delete the file of samples.
 * `labels` gives its units and origin, and the options its drive. */
fsi_status fsi_sample_file_finish(fsi_ctx *ctx, fsi_sample_file *file, long per_series,
                                  const fsi_trajectory *labels, const fsi_options *options);

#endif
