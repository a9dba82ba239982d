/* Variable projection: a search over a sketch's rates and starts alone, with the readout solved for
 * at every trial. */
#ifndef FSI_ROM_READOUT_FITTER_VARIABLE_PROJECTION_H
#define FSI_ROM_READOUT_FITTER_VARIABLE_PROJECTION_H

#include "rom/readout/fitter/fitted.h"

typedef struct {
    long rows;       /* about the most samples to use */
    long iterations; /* at most */
    double enough;   /* it ends when iterations gain less than this share */
} fsi_effort;

/* Appends to the sketch's losses. FSI_FAILED if it cannot be run. */
fsi_status fsi_search(fsi_ctx *ctx, const fsi_dataset *data, fsi_effort effort, fsi_sketch *sketch);
/* The mean squared error of the sketch as it is, with its best readout; infinite if there is none.
 */
fsi_status fsi_sketch_loss(fsi_ctx *ctx, const fsi_dataset *data, long rows,
                           const fsi_sketch *sketch, double *loss);
/* How many numbers the search moves, the starts aside. */
long fsi_free_weights(const fsi_sketch *sketch);

#endif
