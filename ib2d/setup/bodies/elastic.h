/* Springs, bending and masses from the physical quantities of an elastic body. A table's
 * stiffness is the true one over the weight Δs, by which spreading multiplies every force. */
#ifndef FSI_IB2D_SETUP_BODIES_ELASTIC_H
#define FSI_IB2D_SETUP_BODIES_ELASTIC_H

#include "ib2d/setup/bodies/plan.h"
#include "ib2d/structure/structure.h"

/* At rest, but for its tension, in the shape that its points have. */
fsi_status fsi_make_elastic(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                            fsi_structure *structure);

#endif
