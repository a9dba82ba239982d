/* The loss of a cell on some series, and its gradient by backpropagation through time. */
#ifndef FSI_BPTT_H
#define FSI_BPTT_H

#include "rom/data/dataset.h"
#include "rom/paper/cell.h"

typedef struct fsi_bptt fsi_bptt;

/* The cell's weights may change between calls. */
fsi_status fsi_bptt_new(fsi_ctx *ctx, const fsi_cell *cell, const fsi_dataset *data,
                        fsi_bptt **out);
/* The mean over the samples after the first of |x̃ − x|², and its gradient, which stays valid until
 * the next call. Not finite if the model blew up. Allocates nothing. */
double fsi_bptt_run(fsi_bptt *bptt, fsi_gradient *gradient);

#endif
