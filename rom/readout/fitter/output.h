/* From a fitted sketch to a model of the observed values themselves. */
#ifndef FSI_ROM_READOUT_FITTER_OUTPUT_H
#define FSI_ROM_READOUT_FITTER_OUTPUT_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* Fit C to every component, and any travel. With `encodes`, also what finds z from a sample. The
 * sketch has a start for each series of the window. */
fsi_status fsi_fit_readout(fsi_ctx *ctx, const fsi_window *window, const fsi_sketch *sketch,
                           bool encodes, fsi_latent *out);

#endif
