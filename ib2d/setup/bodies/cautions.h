/* Warnings about a body that will run, but probably not as its author expects. */
#ifndef FSI_IB2D_SETUP_BODIES_CAUTIONS_H
#define FSI_IB2D_SETUP_BODIES_CAUTIONS_H

#include "ib2d/setup/bodies/plan.h"

/* While the samples are still at rest. Each warning is given once, however many bodies earn it. */
void fsi_caution_about_bodies(const fsi_ctx *ctx, const fsi_scene_plan *scene);

#endif
