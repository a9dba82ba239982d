/* The stiffnesses that stand for rigidity, from the grid and the flow. */
#ifndef FSI_IB2D_SETUP_BODIES_PENALTY_H
#define FSI_IB2D_SETUP_BODIES_PENALTY_H

#include "ib2d/setup/bodies/plan.h"

/* Set the stress, the penalty and the stretching stiffness of each body. */
void fsi_choose_penalties(const fsi_scene_plan *scene);

#endif
