/* Which keys of a body go together. */
#ifndef FSI_IB2D_SETUP_BODIES_KEY_RULES_H
#define FSI_IB2D_SETUP_BODIES_KEY_RULES_H

#include "ib2d/setup/bodies/plan.h"

/* Set its kind, mount and parent. Refuse a key that would have no effect, and one that is lacking.
 */
fsi_status fsi_interpret_body(fsi_ctx *ctx, const fsi_scene_plan *scene, fsi_body_plan *body);

#endif
