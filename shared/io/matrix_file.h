/* Matrices in MATLAB and Matrix Market files, dense or sparse, read as dense. */
#ifndef FSI_MATRIX_FILE_H
#define FSI_MATRIX_FILE_H

#include "shared/numerics/matrix.h"

/* The variable `name`, in either letter case, of a .mat file. */
fsi_status fsi_mat_read_matrix(fsi_ctx *ctx, const char *path, const char *name, fsi_mat *out);
fsi_status fsi_market_read(fsi_ctx *ctx, const char *path, fsi_mat *out);

#endif
