/* A canvas that is written as SVG, in which text stays text. */
#ifndef FSI_POSTPROC_PICTURE_SVG_H
#define FSI_POSTPROC_PICTURE_SVG_H

#include "postproc/picture/canvas.h"

#include <stdio.h>

fsi_canvas fsi_svg_begin(fsi_ctx *ctx, FILE *out, long width, long height);
void fsi_svg_end(const fsi_canvas *canvas);

#endif
