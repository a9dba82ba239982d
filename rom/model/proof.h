/* Whether the weights of a model keep V from growing. */
#ifndef FSI_PROOF_H
#define FSI_PROOF_H

#include "rom/certificate.h"
#include "rom/model/model.h"

/* Why the continuous model has no proof, or NULL if it has one. */
const char *fsi_objection(const fsi_model *model);
/* Whether E is the same wherever a drift by this vector in each step takes x. */
bool fsi_drift_is_rigid(const fsi_model *model, const double *drift);
/* Set the guarantee of a step that keeps the energy balance exactly. `drift` may be NULL. */
void fsi_state_guarantee(const fsi_model *model, const double *drift, fsi_certificate *certificate);

#endif
