/* Whether bodies fit the box, the grid and one another. */
#ifndef FSI_IB2D_SETUP_BODIES_PLACEMENT_H
#define FSI_IB2D_SETUP_BODIES_PLACEMENT_H

#include "ib2d/setup/bodies/plan.h"

/* Before it has points. */
fsi_status fsi_check_fit(fsi_ctx *ctx, const fsi_scene_plan *scene, const fsi_body_plan *body);
/* Once all have. */
fsi_status fsi_check_neighbours(fsi_ctx *ctx, const fsi_scene_plan *scene);
/* The point of an attached body that is nearest to its parent. */
long fsi_contact_point(const fsi_body_plan *body);

#endif
