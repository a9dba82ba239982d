/* The stable model as a forecaster. */
#ifndef FSI_STABLE_H
#define FSI_STABLE_H

#include "rom/forecaster/forecaster.h"
#include "rom/model/model.h"

extern const fsi_method fsi_stable_method;

/* With the fields that the method sets. It refers to the model, which must outlive it. */
fsi_forecaster fsi_stable_forecaster(const fsi_model *model);

#endif
