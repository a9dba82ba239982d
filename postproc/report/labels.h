/* Keys and figures in the words of a reader. */
#ifndef FSI_POSTPROC_REPORT_LABELS_H
#define FSI_POSTPROC_REPORT_LABELS_H

#include "shared/context.h"

/* "fom.mu" gives "viscosity (mu)", "bodies.flag.mean_fx" "flag: mean force along x", and
 * "errors.rms" "RMS error". NULL without memory. */
const char *fsi_label_of(fsi_ctx *ctx, const char *path);

#endif
