/* The output map of a readout model whose dynamics have been fitted in POD coordinates. */
#ifndef FSI_ROM_READOUT_FITTER_OUTPUT_H
#define FSI_ROM_READOUT_FITTER_OUTPUT_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* Fit C to every component, and any travel. The encoder finds z from one sample. `fitted` has a
 * start for each series of the window. */
fsi_status fsi_fit_output(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                          bool with_encoder, fsi_readout *out);

#endif
