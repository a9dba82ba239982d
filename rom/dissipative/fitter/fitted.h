/* A model while it is being fitted. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_FITTED_H
#define FSI_ROM_DISSIPATIVE_FITTER_FITTED_H

#include "rom/data/dataset.h"
#include "rom/dissipative/model/unknowns.h"

typedef struct {
    fsi_model model;
    fsi_mat starts; /* the state (z, x) from which each series starts, one to a row */
    fsi_mat losses; /* one row: the loss at each iteration so far */
} fsi_fitted;

typedef struct {
    fsi_parameters parameters;
    long own;        /* leading entries of each start that are fitted too: 0, p or p + l */
    double horizon;  /* steps of the first stage; each later one is twice as long */
    long iterations; /* at most, in each stage */
    double enough;   /* the last stage ends when iterations gain less than this share */
    double ridge; /* pull towards the starting parameters, relative to their size and the data's */
    double hopeless; /* if positive, it ends once this loss for each sample is out of reach */
} fsi_fit_plan;

fsi_status fsi_fitted_clone(fsi_ctx *ctx, const fsi_fitted *fitted, fsi_fitted *out);
/* Starts with the first samples and z = 0. */
fsi_status fsi_starts_from_data(fsi_ctx *ctx, const fsi_dataset *data, fsi_fitted *fitted);

#endif
