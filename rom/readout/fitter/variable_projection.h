/* Variable projection: nonlinear least squares over a readout model's rates and starts alone, with
 * its matrix C solved for at every trial. */
#ifndef FSI_ROM_READOUT_FITTER_VARIABLE_PROJECTION_H
#define FSI_ROM_READOUT_FITTER_VARIABLE_PROJECTION_H

#include "rom/readout/fitter/fitted.h"

typedef struct {
    long rows;        /* about the most samples to use */
    long iterations;  /* at most */
    double tolerance; /* it ends when iterations gain less than this share */
} fsi_fit_budget;

/* Appends to the losses. FSI_FAILED if it cannot be run. */
fsi_status fsi_fit_by_projection(fsi_ctx *ctx, const fsi_dataset *data, fsi_fit_budget budget,
                                 fsi_readout_fit *fitted);
/* The mean squared error of the model with its best C; infinite if there is none. */
fsi_status fsi_readout_loss(fsi_ctx *ctx, const fsi_dataset *data, long rows,
                            const fsi_readout_fit *fitted, double *loss);
/* The number of unknowns, without the starts. */
long fsi_count_unknowns(const fsi_readout_fit *fitted);

#endif
