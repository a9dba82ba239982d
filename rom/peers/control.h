/* DMD with control, on delays: q⁺ = Σ A_k q(−k) + Σ B_k u(1 − k) + c, by least squares. */
#ifndef FSI_CONTROL_H
#define FSI_CONTROL_H

#include "rom/data/dataset.h"
#include "rom/peers/dmd.h"

/* With this many delays of q. `starts` gets the state of each series. FSI_FAILED if the data are
 * too few. */
fsi_status fsi_fit_control(fsi_ctx *ctx, const fsi_dataset *data, long delays, fsi_dmd *out,
                           fsi_mat *starts);

#endif
