/* A dissipative model while it is being fitted. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_FITTED_H
#define FSI_ROM_DISSIPATIVE_FITTER_FITTED_H

#include "rom/data/dataset.h"
#include "rom/dissipative/model/unknowns.h"
#include "rom/forecaster/dynamics.h"

typedef struct {
    fsi_dissipative model;
    fsi_mat starts;  /* the state (z, x) from which each series starts, one to a row */
    fsi_mat losses;  /* one row: the loss at each iteration so far */
    fsi_prior prior; /* once the fit is finished */
} fsi_dissipative_fit;

typedef struct {
    fsi_unknowns unknowns;
    long own; /* unknowns that each series has of its own, the leading entries of its start: 0, p or
                 p + l */
    double horizon;   /* steps of the first stage; each later one is twice as long */
    long iterations;  /* at most, in each stage */
    double tolerance; /* the last stage ends when iterations gain less than this share */
    double
        ridge; /* penalty on leaving the starting weights, relative to their size and the data's */
    double abandon_above; /* if positive, the fit stops once its mean loss cannot fall below this */
} fsi_fit_plan;

fsi_status fsi_dissipative_fit_clone(fsi_ctx *ctx, const fsi_dissipative_fit *fitted,
                                     fsi_dissipative_fit *out);
/* Starts with the first samples and z = 0. */
fsi_status fsi_starts_from_data(fsi_ctx *ctx, const fsi_dataset *data, fsi_dissipative_fit *fitted);

#endif
