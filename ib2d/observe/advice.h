/* Warnings about a set-up that runs, but badly. */
#ifndef FSI_IB2D_OBSERVE_ADVICE_H
#define FSI_IB2D_OBSERVE_ADVICE_H

#include "ib2d/steppers/limits.h"

/* What bears on a numeric dt, besides the system. */
typedef struct {
    fsi_fixed_limits limits;
    double inflow_stiffness;
    bool needs_fixed_step; /* since a hook counts steps */
} fsi_step_setting;

/* Before a run: a numeric dt that is too long or needlessly short, and points that are too sparse.
 */
fsi_status fsi_advise_on_step(fsi_ctx *ctx, const fsi_options *options, const fsi_system *system,
                              fsi_step_setting setting);
fsi_status fsi_advise_on_spacing(fsi_ctx *ctx, const char *folder, const fsi_system *system);
/* At its end: a rigid body that has given way. */
void fsi_review_rigidity(const fsi_ctx *ctx, const char *folder, const fsi_system *system);

#endif
