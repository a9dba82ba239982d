/* The stable model as dynamics of the common kind. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_METHOD_H
#define FSI_ROM_DISSIPATIVE_STEP_METHOD_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/dynamics.h"

extern const fsi_method fsi_stable_method;

/* With the fields that follow from the weights. It refers to the model, which must outlive it. */
fsi_dynamics fsi_stable_dynamics(const fsi_model *model);

#endif
