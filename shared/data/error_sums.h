/* The sizes of errors, defined once for `train` and `compare`. docs/method.md has the formulas. */
#ifndef FSI_ERROR_SUMS_H
#define FSI_ERROR_SUMS_H

#include "shared/numerics/matrix.h"

/* For each column, over the values that the data have. */
typedef struct {
    long n_columns;
    double *count;
    double *squares;     /* of the errors; infinite where a forecast has blown up */
    double *variation;   /* squares of the data about their mean in time, series by series */
    double *white_noise; /* half the squared differences of consecutive errors: their white noise */
} fsi_error_sums;

typedef struct {
    double normalised;
    double by_column; /* the same, with each column in units of its own spread */
    double rms;
} fsi_error_size;

fsi_status fsi_error_sums_new(fsi_ctx *ctx, long n_columns, fsi_error_sums *out);
/* Add the errors of a stretch of one series, which has a sample in each row. */
void fsi_add_errors(const fsi_error_sums *sums, fsi_mat data, fsi_mat forecast);
/* The normalised errors are NaN if the data never change. */
fsi_error_size fsi_size_of_errors(const fsi_error_sums *sums);

#endif
