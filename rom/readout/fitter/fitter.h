/* Fitting the candidates whose observed values are read out of a small state. */
#ifndef FSI_ROM_READOUT_FITTER_FITTER_H
#define FSI_ROM_READOUT_FITTER_FITTER_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* The recipe of such a family. */
typedef struct {
    /* A sketch that nearly fits the POD coordinates `data`; FSI_FAILED where they do not suit it.
     */
    fsi_status (*sketch)(fsi_ctx *ctx, const fsi_window *window, const fsi_dataset *data,
                         const fsi_candidate *candidate, fsi_sketch **out);
} fsi_latent_recipe;

extern const fsi_fitting fsi_latent_fitting;

#endif
