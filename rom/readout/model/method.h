/* The readout model behind the interface that all models share. */
#ifndef FSI_ROM_READOUT_MODEL_METHOD_H
#define FSI_ROM_READOUT_MODEL_METHOD_H

#include "rom/forecaster/dynamics.h"
#include "rom/readout/model/model.h"

extern const fsi_method fsi_readout_method;

/* It sets only what follows from the weights. It refers to the model, which must outlive it. */
fsi_dynamics fsi_readout_dynamics(const fsi_readout *model);

#endif
