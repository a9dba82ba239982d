/* The continuous model under GSL's adaptive Runge-Kutta solver, with the continuous adjoint: the
 * paper's neural-ODE peer. */
#ifndef FSI_ODE_H
#define FSI_ODE_H

#include "rom/model/model.h"

typedef struct fsi_ode fsi_ode;

/* The solver's state is a row (z, x) for each series. With the adjoint, rows (λz, λx), then ∂W and
 * ∂R follow. */
fsi_status fsi_ode_new(fsi_ctx *ctx, const fsi_model *model, long n_series, bool with_adjoint,
                       fsi_ode **out);
/* One model step forwards, or backwards with the adjoint. False if the solver gives up. */
bool fsi_ode_advance(fsi_ode *ode, double *state);

#endif
