/* The modes of an identified system, each made stable. */
#ifndef FSI_ROM_FIT_MODES_H
#define FSI_ROM_FIT_MODES_H

#include "rom/fit/hankel.h"

/* ξ' = A ξ with A block diagonal, x = C ξ, and ξ = to_modal · s. */
typedef struct {
    fsi_linear system;
    fsi_mat A, C, to_modal;
    const double *im; /* positive at the first of a pair */
} fsi_modes;

fsi_status fsi_find_modes(fsi_ctx *ctx, const fsi_hankel *hankel, long order, fsi_modes *out);
/* Rows of the Hankel fit's states become modal, measured from the equilibrium. */
fsi_status fsi_modal_states(fsi_ctx *ctx, const fsi_modes *modes, fsi_mat states, fsi_mat *out);

#endif
