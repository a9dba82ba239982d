/* The residuals of a dissipative model on its data, and their exact Jacobian. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_RESIDUALS_H
#define FSI_ROM_DISSIPATIVE_FITTER_RESIDUALS_H

#include "rom/dissipative/fitter/fitted.h"
#include "rom/dissipative/step/tangent.h"
#include "rom/fit/normal_equations.h"
#include "rom/forecaster/runner.h"

/* What one thread needs to run a series. */
typedef struct {
    fsi_dissipative_run stepper; /* of the model being fitted */
    fsi_tangent *tangent;
    fsi_recent recent_x, recent; /* x and ∂x/∂θ */
    fsi_mat Y, dx, rows, gram;
    double *x, loss;
} fsi_series_work;

typedef struct {
    const fsi_dataset *data;
    long n, own; /* unknown weights, and unknown entries of each start */
    fsi_series_work *work;
    int workers;
} fsi_residuals;

fsi_status fsi_residuals_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                             const fsi_dissipative *model, fsi_residuals *out);
/* Their sum of squares up to `horizon` steps; infinite if a step fails. Unless `normal` is NULL, it
 * is assembled too, with a block for each series. */
double fsi_sum_residuals(const fsi_residuals *residuals, fsi_mat starts, double horizon,
                         const fsi_normal_equations *normal);

#endif
