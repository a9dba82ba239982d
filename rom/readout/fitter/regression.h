/* Ridge regression of the data on a readout model's features, which gives its matrix C. */
#ifndef FSI_ROM_READOUT_FITTER_REGRESSION_H
#define FSI_ROM_READOUT_FITTER_REGRESSION_H

#include "rom/forecaster/runner.h"
#include "rom/readout/fitter/fitted.h"

typedef struct {
    const fsi_dataset *data;
    long *samples;    /* each row's sample, as its number within its series */
    long *first;      /* the first row of each series, and then the number of rows */
    fsi_mat Y;        /* the samples, times their weights */
    bool is_on_steps; /* no sample lies between two */
    fsi_recent recent;
    /* The last solution. */
    fsi_mat features, U, C, residual; /* U is the Cholesky factor of the regularised Gram matrix */
    double ridge;
} fsi_regression;

/* From up to about `most` complete samples. */
fsi_status fsi_regression_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_readout_fit *fitted,
                              long most, fsi_regression *out);
/* Series s's rows of a matrix with a row for each sample. */
fsi_mat fsi_rows_of_series(const fsi_regression *regression, fsi_mat all, long s);
/* Run series s, and set its rows of `features`. */
void fsi_tabulate_features(fsi_regression *regression, const fsi_readout_fit *fitted, long s,
                           fsi_mat features);
/* Run every series and fit the readout. Returns |residual|² + ridge |C|², or infinity. */
double fsi_regression_solve(fsi_regression *regression, const fsi_readout_fit *fitted);
/* The mean squared residual of a row. */
double fsi_regression_error(const fsi_regression *regression);
/* Set the ridge from the error of the last solution. Returns the variance that this assumes. */
double fsi_adapt_ridge(fsi_regression *regression);

#endif
