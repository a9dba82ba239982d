/* A record in the caller's memory, as a trajectory. */
#ifndef FSI_API_PUBLIC_SERIES_H
#define FSI_API_PUBLIC_SERIES_H

#include "api/include/fsirom.h"
#include "shared/data/trajectory.h"

/* A checked copy, with any inputs, which are called u1, u2, ... `given` may be NULL. */
fsi_status fsi_take_series(fsi_ctx *ctx, const fsirom_series *series,
                           const fsirom_conditions *given, fsi_trajectory *out);

#endif
