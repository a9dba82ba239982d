/* A finished run as a film or as one instant. */
#ifndef FSI_POSTPROC_PICTURE_RENDER_H
#define FSI_POSTPROC_PICTURE_RENDER_H

#include "shared/options/options.h"

/* From the options: the output, the field, the instant and the range of the colours. Gives the
 * number of frames. */
fsi_status fsi_render(fsi_ctx *ctx, const char *folder, const fsi_options *options, long *frames);

#endif
