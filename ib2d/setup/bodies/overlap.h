/* Whether bodies start clear of the walls and of one another. */
#ifndef FSI_IB2D_SETUP_BODIES_OVERLAP_H
#define FSI_IB2D_SETUP_BODIES_OVERLAP_H

#include "ib2d/setup/bodies/plan.h"

/* Refuse an overlap of the bodies' samples, which must be in their first pose. Touching is
 * allowed. */
fsi_status fsi_check_overlaps(fsi_ctx *ctx, const fsi_scene_plan *scene);

#endif
