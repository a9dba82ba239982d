/* The outline that a body's keys ask for. */
#ifndef FSI_IB2D_SETUP_BODIES_OUTLINE_H
#define FSI_IB2D_SETUP_BODIES_OUTLINE_H

#include "ib2d/setup/bodies/plan.h"

/* Set its outline, region and curve. `files` holds the points of the structure files. */
fsi_status fsi_draw_figure(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_polygon files,
                           fsi_body_plan *body);

#endif
