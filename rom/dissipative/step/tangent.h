/* Forward sensitivities of the discrete-gradient step, which give a fit's exact Jacobian. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_TANGENT_H
#define FSI_ROM_DISSIPATIVE_STEP_TANGENT_H

#include "rom/dissipative/step/step.h"

typedef struct fsi_tangent fsi_tangent;

/* `columns` counts the unknown weights and, after them, any perturbations of the start. */
fsi_status fsi_tangent_new(fsi_ctx *ctx, const fsi_dissipative *model, const fsi_unknowns *unknowns,
                           long columns, fsi_tangent **out);
/* Carry Y = ∂(z, x)/∂θ, of p + l rows, through the whole step that the stepper has just taken. */
bool fsi_tangent_step(fsi_tangent *tangent, const fsi_dissipative_run *s, fsi_mat Y);

#endif
