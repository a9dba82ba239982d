/* The regression of the data on a sketch's features, which eliminates the readout. */
#ifndef FSI_ROM_READOUT_FITTER_REGRESSION_H
#define FSI_ROM_READOUT_FITTER_REGRESSION_H

#include "rom/forecaster/runner.h"
#include "rom/readout/fitter/fitted.h"

typedef struct {
    const fsi_dataset *data;
    long *samples;    /* the one that each row stands for */
    long *first;      /* row of each series, and then the number of rows */
    fsi_mat Y;        /* the samples, weighed */
    bool is_on_steps; /* no sample lies between two */
    fsi_recent recent;
    /* The last solution. */
    fsi_mat features, U, C, residual; /* U is the Cholesky factor of the regularised Gram matrix */
    double ridge;
} fsi_design;

/* From up to about `most` complete samples. */
fsi_status fsi_design_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_sketch *sketch,
                          long most, fsi_design *out);
/* Series s's rows of a matrix with a row for each sample. */
fsi_mat fsi_rows_of_series(const fsi_design *design, fsi_mat all, long s);
/* Run series s, and set its rows of `features`. */
void fsi_design_run(fsi_design *design, const fsi_sketch *sketch, long s, fsi_mat features);
/* Run every series and fit the readout. Returns |residual|² + ridge |C|², or infinity. */
double fsi_design_solve(fsi_design *design, const fsi_sketch *sketch);
/* The mean squared residual of a row. */
double fsi_design_error(const fsi_design *design);
/* Let the ridge follow the error that is left. Returns the squared error that it assumes. */
double fsi_design_adapt(fsi_design *design);

#endif
