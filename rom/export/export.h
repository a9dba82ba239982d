/* A model as one C99 file that needs only <math.h>. */
#ifndef FSI_EXPORT_H
#define FSI_EXPORT_H

#include "rom/forecaster/dynamics.h"

/* The file's public names start with `prefix`. An ensemble is left out. */
fsi_status fsi_export_c(fsi_ctx *ctx, const char *path, const char *prefix, const fsi_dynamics *f);

#endif
