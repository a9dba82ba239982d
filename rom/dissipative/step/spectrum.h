/* The equilibrium of a model, and its eigenvalues there. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_SPECTRUM_H
#define FSI_ROM_DISSIPATIVE_STEP_SPECTRUM_H

#include "rom/dissipative/model/model.h"
#include "rom/forecaster/certificate.h"

#include <complex.h>

/* What one step multiplies a mode of this rate by. */
typedef double complex fsi_amplification(double complex rate);
fsi_amplification fsi_midpoint_amplification;

/* Set the certificate's margin, equilibrium and spectrum, for steps of dt. */
fsi_status fsi_analyse_equilibrium(fsi_ctx *ctx, const fsi_dissipative *model,
                                   fsi_amplification *amplification, double dt,
                                   fsi_certificate *out);

#endif
