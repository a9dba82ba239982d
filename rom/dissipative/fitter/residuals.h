/* The normal equations of a fit, and their damped solution within the stability bounds. */
#ifndef FSI_ROM_DISSIPATIVE_FITTER_RESIDUALS_H
#define FSI_ROM_DISSIPATIVE_FITTER_RESIDUALS_H

#include "rom/dissipative/fitter/fitted.h"
#include "rom/dissipative/step/tangent.h"
#include "rom/forecaster/runner.h"

/* What one thread needs to run a series. */
typedef struct {
    fsi_stepper stepper; /* of the model being fitted */
    fsi_tangent *tangent;
    fsi_recent recent_x, recent; /* x and ∂x/∂θ */
    fsi_mat Y, dx, rows, gram;
    double *x, loss;
} fsi_series_work;

/* The unknowns are the shared parameters and each series' own start. Series meet only through the
 * shared ones, so the matrix is an arrowhead, and the work grows linearly with their number. */
typedef struct {
    const fsi_dataset *data;
    const fsi_fit_plan *plan;
    long n, own; /* shared unknowns, and those of one series */
    fsi_series_work *work;
    int workers;
    /* Jᵀ [J r], with the gradient in the last column. */
    fsi_mat shared; /* n × (n + 1) */
    fsi_mat border; /* for each series, own × (n + own + 1) */
    /* For solving. */
    double *weight; /* of each unknown in the damping */
    fsi_mat reduced, system, factor, eliminated;
    bool *fixed;
} fsi_normal_equations;

fsi_status fsi_normal_new(fsi_ctx *ctx, const fsi_dataset *data, const fsi_fit_plan *plan,
                          const fsi_model *model, fsi_normal_equations *out);
/* The sum of squared residuals up to `horizon` steps; infinite if a step fails. */
double fsi_normal_loss(fsi_normal_equations *normal, fsi_mat starts, double horizon);
/* The same, with the equations assembled. */
double fsi_normal_assemble(fsi_normal_equations *normal, fsi_mat starts, double horizon);
/* The step, shared unknowns first, with low ≤ step ≤ high for those. False if damping is too weak.
 */
bool fsi_normal_solve(fsi_normal_equations *normal, double damping, const double *low,
                      const double *high, double *step);

static inline fsi_mat fsi_normal_border(const fsi_normal_equations *normal, long series)
{
    return fsi_rows(normal->border, series * normal->own, normal->own);
}

#endif
