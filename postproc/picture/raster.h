/* A canvas of pixels, by Cairo. */
#ifndef FSI_POSTPROC_PICTURE_RASTER_H
#define FSI_POSTPROC_PICTURE_RASTER_H

#include "postproc/picture/canvas.h"

#include <stdint.h>

typedef struct {
    fsi_canvas canvas;
    long width, height;
    uint32_t *pixels; /* 0x..RRGGBB, the top line first */
} fsi_raster;

fsi_status fsi_raster_new(fsi_ctx *ctx, long width, long height, fsi_raster *out);
/* A copy of what has been drawn: red, green and blue for each pixel. */
fsi_status fsi_raster_bytes(const fsi_raster *raster, unsigned char **bytes);

#endif
