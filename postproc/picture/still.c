#include "postproc/picture/still.h"

#include "postproc/picture/raster.h"
#include "postproc/picture/svg.h"
#include "shared/text/files.h"

#include <png.h>

bool fsi_is_still(const char *path)
{
    return fsi_has_extension(path, ".svg") || fsi_has_extension(path, ".png");
}

static fsi_status write_svg(fsi_ctx *ctx, FILE *out, const fsi_scene *scene, const long size[2])
{
    const fsi_canvas canvas = fsi_svg_begin(ctx, out, size[0], size[1]);
    FSI_TRY(fsi_draw_scene(&canvas, scene));
    fsi_svg_end(&canvas);
    return FSI_OK;
}

static fsi_status write_png(fsi_ctx *ctx, const fsi_output *output, const fsi_scene *scene,
                            const long size[2])
{
    fsi_raster raster;
    unsigned char *bytes;
    FSI_TRY(fsi_raster_new(ctx, size[0], size[1], &raster));
    FSI_TRY(fsi_draw_scene(&raster.canvas, scene));
    FSI_TRY(fsi_raster_bytes(&raster, &bytes));
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)size[0],
                       .height = (png_uint_32)size[1],
                       .format = PNG_FORMAT_RGB};
    return png_image_write_to_stdio(&image, output->stream, 0, bytes, 0, NULL)
               ? FSI_OK
               : fsi_write_failure(ctx, output->path);
}

fsi_status fsi_write_still(fsi_ctx *ctx, const char *path, const fsi_scene *scene)
{
    fsi_output *output;
    long size[2];
    fsi_scene_size(scene, size);
    FSI_TRY(fsi_output_open(ctx, path, &output));
    FSI_TRY(fsi_has_extension(path, ".svg") ? write_svg(ctx, output->stream, scene, size)
                                            : write_png(ctx, output, scene, size));
    return fsi_output_commit(ctx, output);
}
