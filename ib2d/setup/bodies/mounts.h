/* The rigid frames that mounts and attachments call for, and what is tied to them. */
#ifndef FSI_IB2D_SETUP_BODIES_MOUNTS_H
#define FSI_IB2D_SETUP_BODIES_MOUNTS_H

#include "ib2d/setup/bodies/plan.h"
#include "ib2d/structure/structure.h"

/* Add them to the structure, and set each body's carrier. The points stay where they are. */
fsi_status fsi_mount_bodies(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_structure *structure);
/* The mass of the inner fluid that lies over a cell below the outline. It moves with a rigid body,
 * so it is taken from the body's own mass. The rim may lag, and to take it too is unstable for a
 * light body. Springs make no fluid follow at once. */
double fsi_core_mass(const fsi_scene_plan *scene, const fsi_body_plan *body);

#endif
