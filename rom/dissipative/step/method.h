/* The stable model as a forecaster. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_METHOD_H
#define FSI_ROM_DISSIPATIVE_STEP_METHOD_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/forecaster.h"

extern const fsi_method fsi_stable_method;

/* With the fields that the method sets. It refers to the model, which must outlive it. */
fsi_forecaster fsi_stable_forecaster(const fsi_model *model);

#endif
