/* Linear full-order models: u' = A u − L x, x' = Lᵀ u, from u(0) = 0, solved exactly. */
#ifndef FSI_LINEAR_H
#define FSI_LINEAR_H

#include "shared/data/trajectory.h"
#include "shared/options/options.h"

enum {
    FSI_EADY_POINTS = 46,
    FSI_EADY_LEVELS = 13,
    FSI_EADY_STATES = FSI_EADY_POINTS * FSI_EADY_LEVELS
};

/* Our reconstruction of the SLICOT benchmark's matrix; eady.c gives its formula. */
fsi_status fsi_eady_matrix(fsi_ctx *ctx, fsi_mat *A);
/* Column m is 1 on the m-th of `ports` strips along x, scaled to the norm of all ones. */
fsi_status fsi_eady_coupling(fsi_ctx *ctx, long ports, fsi_mat *L);
/* The series of a case with model = eady or linear, at the given steps. An unstable closed loop is
 * reported with its eigenvalue, and fails. */
fsi_status fsi_linear_simulate(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               long steps, long every, fsi_trajectory *out);

#endif
