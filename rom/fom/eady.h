/* The Eady benchmark. */
#ifndef FSI_EADY_H
#define FSI_EADY_H

#include "shared/numerics/matrix.h"

enum {
    FSI_EADY_POINTS = 46,
    FSI_EADY_LEVELS = 13,
    FSI_EADY_STATES = FSI_EADY_POINTS * FSI_EADY_LEVELS
};

/* Our reconstruction of the SLICOT benchmark's matrix; eady.c gives its formula. */
fsi_status fsi_eady_matrix(fsi_ctx *ctx, fsi_mat *A);
/* Column m is 1 on the m-th of `ports` strips along x, scaled to the norm of all ones. */
fsi_status fsi_eady_coupling(fsi_ctx *ctx, long ports, fsi_mat *L);

#endif
