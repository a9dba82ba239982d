/* Text and pictures inside HTML and SVG. */
#ifndef FSI_POSTPROC_PICTURE_MARKUP_H
#define FSI_POSTPROC_PICTURE_MARKUP_H

#include "postproc/picture/colours.h"

#include <stdio.h>

/* Users' text, escaped for HTML, SVG and XML. */
void fsi_escape(FILE *out, const char *text);
/* A PNG in a data address. */
fsi_status fsi_put_data_address(fsi_ctx *ctx, FILE *out, const fsi_shaded_field *field);

#endif
