/* Reading a flow field out of the state of a readout model. */
#ifndef FSI_ROM_READOUT_FITTER_FLOW_OUTPUT_H
#define FSI_ROM_READOUT_FITTER_FLOW_OUTPUT_H

#include "rom/readout/fitter/fitted.h"
#include "rom/selection/candidate.h"

/* Add it to a model and the result of its fit. Only one run's fields are in memory at a time. */
fsi_status fsi_fit_flow(fsi_ctx *ctx, const fsi_window *window, const fsi_readout_fit *fitted,
                        fsi_readout *model, fsi_fit_result *result);

#endif
