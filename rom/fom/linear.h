/* Linear full-order models: u' = A u − L x, x' = Lᵀ u, from u(0) = 0, solved exactly. */
#ifndef FSI_LINEAR_H
#define FSI_LINEAR_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

/* The series of a case with model = eady or linear, at the given steps. An unstable closed loop is
 * reported with its eigenvalue, and fails. */
fsi_status fsi_linear_simulate(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               long steps, long every, fsi_trajectory *out);

#endif
