/* The stiffness of the springs that hold a body which has the key `penalty`. That key is a factor
 * of a stiffness which follows from the grid and from the stress that the other keys lead one to
 * expect. */
#ifndef FSI_IB2D_SETUP_BODIES_PENALTY_H
#define FSI_IB2D_SETUP_BODIES_PENALTY_H

#include "ib2d/setup/bodies/plan.h"

/* Set the penalty and the stretching stiffness of each body. */
void fsi_choose_penalties(const fsi_scene_plan *scene);

#endif
