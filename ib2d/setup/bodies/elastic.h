/* Springs, bending and ghost masses from the physical quantities of an elastic body. A table's
 * stiffness is the true one over the weight Δs, by which spreading multiplies every force. */
#ifndef FSI_IB2D_SETUP_BODIES_ELASTIC_H
#define FSI_IB2D_SETUP_BODIES_ELASTIC_H

#include "ib2d/setup/bodies/plan.h"
#include "ib2d/structure/structure.h"

/* At rest, but for its tension, in the shape that its points have. */
fsi_status fsi_make_elastic(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                            fsi_structure *structure);
/* Of a spring that holds one of its points: as stiff as the body is there. */
double fsi_joint_stiffness(const fsi_scene_plan *scene, const fsi_body_plan *body);
/* Join its point k to an elastic parent. */
fsi_status fsi_join_by_springs(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body,
                               long k, fsi_structure *structure);

#endif
