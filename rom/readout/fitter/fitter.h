/* Fitting a candidate of the readout model. */
#ifndef FSI_ROM_READOUT_FITTER_FITTER_H
#define FSI_ROM_READOUT_FITTER_FITTER_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* What the fitter needs of a family. */
typedef struct {
    /* A model that nearly fits the POD coordinates `data`; FSI_FAILED if there is none. */
    fsi_status (*start)(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                        const fsi_candidate *candidate, fsi_readout_fit **out);
} fsi_readout_setup;

extern const fsi_fitter fsi_readout_fitter;

#endif
