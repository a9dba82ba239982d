/* The [body NAME] sections of a case, as points and forces. docs/bodies.md has the model. */
#ifndef FSI_IB2D_SETUP_BODIES_BODIES_H
#define FSI_IB2D_SETUP_BODIES_BODIES_H

#include "ib2d/structure/structure.h"

/* Add them to a structure, which holds what the files or `shape` gave. */
fsi_status fsi_add_bodies(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          fsi_structure *structure);

#endif
