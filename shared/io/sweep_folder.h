/* The finished points of a sweep, found in its folder. */
#ifndef FSI_SWEEP_FOLDER_H
#define FSI_SWEEP_FOLDER_H

#include "shared/context.h"

/* Whether the folder holds points of a sweep, finished or not. */
bool fsi_is_sweep_folder(fsi_ctx *ctx, const char *path);
/* Append the paths of their trajectories. A notice names each that failed or is unfinished. */
fsi_status fsi_list_sweep(fsi_ctx *ctx, const char *folder, const char ***paths, long *count);

#endif
