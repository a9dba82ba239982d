/* Whether the weights of a model keep V from growing. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_PROOF_H
#define FSI_ROM_DISSIPATIVE_STEP_PROOF_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/certificate.h"

/* Set the guarantee of a step that keeps the energy balance exactly. `drift`, by which x moves in
 * each step on top of the model, may be NULL. */
fsi_status fsi_prove_dissipative(fsi_ctx *ctx, const fsi_dissipative *model, const double *drift,
                                 fsi_certificate *out);

#endif
