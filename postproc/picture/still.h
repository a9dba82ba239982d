/* A scene as a file: SVG or PNG, by its extension. */
#ifndef FSI_POSTPROC_PICTURE_STILL_H
#define FSI_POSTPROC_PICTURE_STILL_H

#include "postproc/picture/scene.h"

bool fsi_is_still(const char *path);
fsi_status fsi_write_still(fsi_ctx *ctx, const char *path, const fsi_scene *scene);

#endif
