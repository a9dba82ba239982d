/* Whether bodies fit the box and the grid, and touch what they are attached to. */
#ifndef FSI_IB2D_SETUP_BODIES_PLACEMENT_H
#define FSI_IB2D_SETUP_BODIES_PLACEMENT_H

#include "ib2d/setup/bodies/plan.h"

/* Before it has points. */
fsi_status fsi_check_fit(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body);
/* Of an attached body that has its points. It must touch its parent. */
fsi_status fsi_find_joint(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body);

#endif
