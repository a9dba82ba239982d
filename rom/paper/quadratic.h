/* Backpropagation through the paper's cell for a quadratic energy, on all series at once. */
#ifndef FSI_QUADRATIC_H
#define FSI_QUADRATIC_H

#include "rom/paper/cell.h"

typedef struct fsi_quadratic fsi_quadratic;

/* X and the seeds below have a block of `n_series` rows for each of steps 0 to `steps`. */
fsi_status fsi_quadratic_new(fsi_ctx *ctx, const fsi_cell *cell, long n_series, long steps,
                             fsi_quadratic **out);
/* Fill X from its first block. False if the step's matrix is singular. */
bool fsi_quadratic_forward(const fsi_quadratic *work, fsi_mat X);
/* Add the gradient of that forward pass, given seeds = ∂loss/∂x. */
void fsi_quadratic_backward(const fsi_quadratic *work, fsi_mat seeds, const fsi_gradient *gradient);

#endif
