/* The points of a body: those that results hold, and the markers at which it meets the fluid. */
#ifndef FSI_IB2D_SETUP_BODIES_POINTS_H
#define FSI_IB2D_SETUP_BODIES_POINTS_H

#include "ib2d/setup/bodies/plan.h"

fsi_status fsi_make_points(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body);

#endif
