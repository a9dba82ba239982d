/* What a model matrix is made from, in a checkpoint, so that a resumed run has the same factor. */
#ifndef FSI_IB2D_MULTIPLIERS_MATRIX_FILE_H
#define FSI_IB2D_MULTIPLIERS_MATRIX_FILE_H

#include "ib2d/multipliers/matrix.h"

/* `room` is the most rows that it can have. */
fsi_status fsi_save_model_matrix(fsi_ctx *ctx, const fsi_model_matrix *matrix, long room,
                                 fsi_store *store);
fsi_status fsi_restore_model_matrix(fsi_ctx *ctx, fsi_model_matrix *matrix, long room,
                                    const fsi_store *store);

#endif
