/* The paper's recurrent cell on all series at once, with backpropagation through time. It also
 * runs the Euler ablation and the ODE peer, which differ only in one step and its adjoint. */
#ifndef FSI_BPTT_H
#define FSI_BPTT_H

#include "rom/fit/dataset.h"
#include "rom/model/model.h"

/* Of the loss, with respect to W = D + S, R, z_initial and the drift. */
typedef struct {
    fsi_mat W, R;
    double *z, *drift;
} fsi_gradient;

typedef struct fsi_bptt fsi_bptt;

/* The model's parameters may change between calls. */
fsi_status fsi_bptt_new(fsi_ctx *ctx, const fsi_model *model, const fsi_dataset *data,
                        fsi_bptt **out);
/* The mean over the samples after the first of |x̃ − x|², and its gradient, which stays valid until
 * the next call. Not finite if the model blew up. Allocates nothing. */
double fsi_bptt_run(fsi_bptt *b, fsi_gradient *gradient);

#endif
