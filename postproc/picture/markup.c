#include "postproc/picture/markup.h"

#include <png.h>
#include <string.h>

void fsi_escape(FILE *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' && *text != '\n' ? ' ' : *text, out);
    }
}

static void put_base64(FILE *out, const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < size; i += 3) {
        unsigned long group = 0;
        for (size_t k = i; k < i + 3; k++)
            group = group << 8U | (k < size ? bytes[k] : 0U);
        for (size_t k = 0; k < 4; k++)
            fputc(i + k <= size ? digits[group >> (18 - 6 * k) & 63U] : '=', out);
    }
}

fsi_status fsi_put_data_address(fsi_ctx *ctx, FILE *out, const fsi_shaded_field *field)
{
    const long width = field->values.cols, size = width * field->values.rows;
    fsi_block *mark = fsi_mark(ctx);
    unsigned char palette[3 * FSI_SHADES], *pixels, *bytes;
    for (int k = 0; k < 3 * FSI_SHADES; k++)
        palette[k] = fsi_channel(fsi_shade_colour(k / 3), k % 3);
    FSI_NEW(ctx, pixels, size);
    for (long k = 0; k < size; k++)
        pixels[k] = (unsigned char)fsi_shade_at(field, k / width, k % width);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)width,
                       .height = (png_uint_32)field->values.rows,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = FSI_SHADES};
    png_alloc_size_t length = 2 * (size_t)size + 4096;
    FSI_NEW(ctx, bytes, (long)length);
    if (!png_image_write_to_memory(&image, bytes, &length, 0, pixels, -(png_int_32)width, palette))
        return FSI_FAIL(ctx, "a picture cannot be made (%s)", image.message);
    fputs("data:image/png;base64,", out);
    put_base64(out, bytes, length);
    fsi_release(ctx, mark);
    return FSI_OK;
}
