/* The latent model as dynamics of the common kind. */
#ifndef FSI_ROM_READOUT_MODEL_METHOD_H
#define FSI_ROM_READOUT_MODEL_METHOD_H

#include "rom/forecaster/dynamics.h"
#include "rom/readout/model/model.h"

extern const fsi_method fsi_latent_method;

/* With the fields that follow from the weights. It refers to the model, which must outlive it. */
fsi_dynamics fsi_latent_dynamics(const fsi_latent *model);

#endif
