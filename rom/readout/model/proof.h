/* What can be proved of a readout model, from its stored numbers. */
#ifndef FSI_ROM_READOUT_MODEL_PROOF_H
#define FSI_ROM_READOUT_MODEL_PROOF_H

#include "rom/forecaster/certificate.h"
#include "rom/readout/model/model.h"

bool fsi_has_source(const fsi_readout *model);
/* The V that no step takes it past without inputs, at any value of the parameters. */
double fsi_level_of(const fsi_readout *model);
/* W at z = 0, with the inputs and parameters at their centres. */
void fsi_resting_operator(const fsi_readout *model, fsi_mat W);
fsi_status fsi_certify_readout(fsi_ctx *ctx, const fsi_readout *model, double dt, bool drifts,
                               fsi_certificate *out);

#endif
