/* The latent model as a forecaster. */
#ifndef FSI_ROM_READOUT_MODEL_METHOD_H
#define FSI_ROM_READOUT_MODEL_METHOD_H

#include "rom/forecaster/forecaster.h"
#include "rom/readout/model/model.h"

extern const fsi_method fsi_latent_method;

/* With the fields that the method sets. It refers to the model, which must outlive it. */
fsi_forecaster fsi_latent_forecaster(const fsi_latent *model);

#endif
