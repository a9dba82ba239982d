/* What turns frames into a film. */
#ifndef FSI_POSTPROC_PICTURE_ENCODER_H
#define FSI_POSTPROC_PICTURE_ENCODER_H

#include "shared/text/files.h"

enum { FSI_FRAMES_PER_SECOND = 20 };

typedef struct {
    void *state;
    /* Red, green and blue for each pixel, the top line first. */
    fsi_status (*add)(fsi_ctx *ctx, void *state, const unsigned char *bytes);
    /* Commits the file. */
    fsi_status (*finish)(fsi_ctx *ctx, void *state);
} fsi_encoder;

fsi_status fsi_gif_encoder(fsi_ctx *ctx, const char *path, const long size[2], fsi_encoder *out);
/* Through the program ffmpeg. */
fsi_status fsi_mp4_encoder(fsi_ctx *ctx, const char *path, const long size[2], fsi_encoder *out);

#endif
