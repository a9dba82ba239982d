/* Where the states of a model lie, from those that it visits in training. */
#ifndef FSI_PRIOR_H
#define FSI_PRIOR_H

#include "rom/data/dataset.h"
#include "rom/forecaster/dynamics.h"

/* Of the first `width` entries of the state, over the runs from the rows of `starts`. */
fsi_status fsi_find_prior(fsi_ctx *ctx, const fsi_dataset *data, const fsi_dynamics *model,
                          fsi_mat starts, long width, fsi_prior *out);
/* The least, over the series, of the Mahalanobis distance of its latent states from those of all
 * the others. The model must have its known starts. */
fsi_status fsi_least_mahalanobis_distance(fsi_ctx *ctx, const fsi_dataset *data,
                                          const fsi_dynamics *model, double *least);
/* Make room for `extra` more latent variables after the first p, which stay at 0. */
fsi_status fsi_pad_prior(fsi_ctx *ctx, long p, long extra, fsi_prior *prior);
/* The same for states, one to a row. */
fsi_status fsi_pad_states(fsi_ctx *ctx, long p, long extra, fsi_mat *rows);

#endif
