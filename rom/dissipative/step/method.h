/* The dissipative model behind the interface that all models share. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_METHOD_H
#define FSI_ROM_DISSIPATIVE_STEP_METHOD_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/dynamics.h"

extern const fsi_method fsi_dissipative_method;

/* It sets only what follows from the weights. It refers to the model, which must outlive it. */
fsi_dynamics fsi_dissipative_dynamics(const fsi_dissipative *model);

#endif
