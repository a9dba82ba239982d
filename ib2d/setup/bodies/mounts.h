/* The rigid frames that mounts and attachments call for, and what is tied to them. */
#ifndef FSI_IB2D_SETUP_BODIES_MOUNTS_H
#define FSI_IB2D_SETUP_BODIES_MOUNTS_H

#include "ib2d/setup/bodies/plan.h"
#include "ib2d/structure/structure.h"

/* Add them to the structure, and set each body's carrier. The points stay where they are. */
fsi_status fsi_mount_bodies(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_structure *structure);

#endif
