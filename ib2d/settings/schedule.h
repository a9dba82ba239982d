/* When a run ends, and when it is sampled and dumped. */
#ifndef FSI_IB2D_SETTINGS_SCHEDULE_H
#define FSI_IB2D_SETTINGS_SCHEDULE_H

#include "shared/options/options.h"

/* A case may say these in steps or in time. With a numeric dt, leave them all in steps; with
 * dt = auto, as Tfinal, save_dt and dump_dt. */
fsi_status fsi_settle_times(fsi_ctx *ctx, const char *folder, fsi_options *options);

#endif
