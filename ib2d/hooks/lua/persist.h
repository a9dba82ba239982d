/* A script's variables, for checkpoints. */
#ifndef FSI_PERSIST_H
#define FSI_PERSIST_H

#include "ib2d/hooks/lua/sandbox.h"

/* The script's variables as an array of doubles, and back. */
fsi_status fsi_sandbox_save(fsi_ctx *ctx, fsi_sandbox *box, fsi_mat *state);
fsi_status fsi_sandbox_restore(fsi_ctx *ctx, fsi_sandbox *box, fsi_mat state);

#endif
