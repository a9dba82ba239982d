/* Whether a bound on V is one on x: E must grow in every direction in which x can move. */
#ifndef FSI_ROM_DISSIPATIVE_STEP_CONFINEMENT_H
#define FSI_ROM_DISSIPATIVE_STEP_CONFINEMENT_H

#include "rom/dissipative/model/model.h"

typedef enum { FSI_UNCONFINED, FSI_SHAPE_CONFINED, FSI_CONFINED } fsi_confinement;

fsi_status fsi_confinement_of(fsi_ctx *ctx, const fsi_dissipative *model, fsi_confinement *out);

#endif
