/* Fewer series with the same loss. */
#ifndef FSI_SUPERPOSE_H
#define FSI_SUPERPOSE_H

#include "rom/data/dataset.h"

/* The loss on the data is `share` times that on these series, plus `remainder`. Only for a model
 * whose forecast is linear in x(0). */
typedef struct {
    fsi_dataset data;
    double share, remainder;
} fsi_superposed;

fsi_status fsi_superpose(fsi_ctx *ctx, const fsi_dataset *data, fsi_superposed *out);

#endif
