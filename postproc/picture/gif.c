#include "postproc/picture/colours.h"
#include "postproc/picture/encoder.h"

#include <gif_lib.h>
#include <limits.h>

/* The shades of fields, and for lines and text the tints of black and green. */
enum { COLOURS = 128, GREYS = 48, GREENS = COLOURS - FSI_SHADES - GREYS, ALL_COLOURS = 1 << 24 };

typedef struct {
    fsi_output *output;
    GifFileType *file;
    int width, height;
    GifColorType palette[COLOURS];
    unsigned char *nearest; /* for each colour that has been met, its entry + 1 */
    GifPixelType *line;
} gif;

static void mix_palette(GifColorType *palette)
{
    for (int k = 0; k < COLOURS; k++) {
        const int grey = k - FSI_SHADES, green = grey - GREYS;
        const fsi_colour colour = grey < 0    ? fsi_shade_colour(k)
                                  : green < 0 ? fsi_tint(FSI_BLACK, (grey + 1.0) / GREYS)
                                              : fsi_tint(FSI_GREEN, (green + 1.0) / GREENS);
        palette[k] =
            (GifColorType){fsi_channel(colour, 0), fsi_channel(colour, 1), fsi_channel(colour, 2)};
    }
}

static GifPixelType entry_for(const gif *g, const unsigned char *rgb)
{
    unsigned char *known = &g->nearest[(unsigned)rgb[0] << 16U | (unsigned)rgb[1] << 8U | rgb[2]];
    const bool is_new = *known == 0;
    int least = INT_MAX;
    for (int k = 0; is_new && k < COLOURS; k++) {
        const int red = rgb[0] - g->palette[k].Red, green = rgb[1] - g->palette[k].Green,
                  blue = rgb[2] - g->palette[k].Blue, gap = red * red + green * green + blue * blue;
        if (gap < least) {
            least = gap;
            *known = (unsigned char)(k + 1);
        }
    }
    return (GifPixelType)(*known - 1);
}

static fsi_status add(fsi_ctx *ctx, void *state, const unsigned char *bytes)
{
    const gif *g = state;
    const GraphicsControlBlock control = {.DelayTime = 100 / FSI_FRAMES_PER_SECOND,
                                          .TransparentColor = NO_TRANSPARENT_COLOR};
    GifByteType block[4];
    const int length = (int)EGifGCBToExtension(&control, block);
    bool is_written = EGifPutExtension(g->file, GRAPHICS_EXT_FUNC_CODE, length, block) &&
                      EGifPutImageDesc(g->file, 0, 0, g->width, g->height, false, NULL);
    for (long j = 0; is_written && j < g->height; j++) {
        for (long i = 0; i < g->width; i++)
            g->line[i] = entry_for(g, bytes + 3 * (j * g->width + i));
        is_written = EGifPutLine(g->file, g->line, g->width);
    }
    return is_written ? FSI_OK : fsi_write_failure(ctx, g->output->path);
}

static void close_file(void *state)
{
    gif *g = state;
    if (g->file)
        EGifCloseFile(g->file, NULL);
    g->file = NULL;
}

static fsi_status finish(fsi_ctx *ctx, void *state)
{
    close_file(state);
    return fsi_output_commit(ctx, ((gif *)state)->output);
}

static int put_bytes(GifFileType *file, const GifByteType *bytes, int count)
{
    return (int)fwrite(bytes, 1, (size_t)count, file->UserData);
}

static bool put_endless_loop(GifFileType *file)
{
    static const char application[] = "NETSCAPE2.0", for_ever[] = {1, 0, 0};
    return EGifPutExtensionLeader(file, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(file, sizeof application - 1, application) &&
           EGifPutExtensionBlock(file, sizeof for_ever, for_ever) && EGifPutExtensionTrailer(file);
}

fsi_status fsi_gif_encoder(fsi_ctx *ctx, const char *path, const long size[2], fsi_encoder *out)
{
    gif *g;
    FSI_NEW(ctx, g, 1);
    *g = (gif){.width = (int)size[0], .height = (int)size[1]};
    FSI_NEW(ctx, g->nearest, ALL_COLOURS);
    FSI_NEW(ctx, g->line, size[0]);
    FSI_TRY(fsi_output_open(ctx, path, &g->output));
    FSI_TRY(fsi_defer(ctx, close_file, g));
    mix_palette(g->palette);
    const ColorMapObject map = {COLOURS, GifBitSize(COLOURS), false, g->palette};
    g->file = EGifOpen(g->output->stream, put_bytes, NULL);
    if (g->file)
        EGifSetGifVersion(g->file, true);
    if (!g->file || !EGifPutScreenDesc(g->file, g->width, g->height, CHAR_BIT, 0, &map) ||
        !put_endless_loop(g->file))
        return fsi_write_failure(ctx, path);
    *out = (fsi_encoder){g, add, finish};
    return FSI_OK;
}
