/* Removing what an earlier run left among the results of this one. Nothing is removed unless that
 * run's checkpoint lies beside the trajectory, which shows that the files are ours. */
#ifndef FSI_API_SIMULATION_OLD_OUTPUTS_H
#define FSI_API_SIMULATION_OLD_OUTPUTS_H

#include "shared/context.h"

fsi_status fsi_remove_old_fields(fsi_ctx *ctx, const char *trajectory, const char *fields_folder);
fsi_status fsi_remove_old_models(fsi_ctx *ctx, const char *trajectory, const char *folder);

#endif
