/* Levenberg-Marquardt refinement of a discrete-gradient model. */
#ifndef FSI_REFINE_H
#define FSI_REFINE_H

#include "rom/fit/dataset.h"
#include "rom/model/tangent.h"

/* A model with the state (z, x) from which each series starts, one to a row. */
typedef struct {
    fsi_model model;
    fsi_mat starts;
} fsi_fitted;

typedef struct {
    fsi_parameters parameters;
    long own;        /* leading entries of each start that are fitted too: 0, p or p + l */
    double horizon;  /* steps of the first stage; each later one is twice as long */
    long iterations; /* at most, in each stage */
    double enough;   /* the last stage ends when iterations gain less than this share */
    double ridge; /* pull towards the starting parameters, relative to their size and the data's */
} fsi_fit_plan;

/* Appends to the model's losses. Leaves a model that cannot be stepped as it is. */
fsi_status fsi_fit(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                   fsi_fitted *fitted);
/* The sum of squared residuals and its gradient, for checking against differences. */
fsi_status fsi_fit_gradient(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                            fsi_fitted *fitted, double *loss, double *gradient);
fsi_status fsi_fitted_clone(fsi_ctx *ctx, const fsi_fitted *fitted, fsi_fitted *out);

#endif
