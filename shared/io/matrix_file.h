/* Matrices in MATLAB and Matrix Market files, dense or sparse, read as dense. */
#ifndef FSI_MATRIX_FILE_H
#define FSI_MATRIX_FILE_H

#include "shared/numerics/matrix.h"

/* A matrix for each letter of `names`, from a .mat file; one that is absent has no data. */
fsi_status fsi_matlab_read_matrices(fsi_ctx *ctx, const char *path, const char *names,
                                    fsi_mat *out);
fsi_status fsi_market_read(fsi_ctx *ctx, const char *path, fsi_mat *out);

#endif
