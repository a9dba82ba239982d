#include "postproc/picture/raster.h"

#include "shared/text/text.h"

#include <cairo.h>
#include <math.h>

static void take_colour(cairo_t *pen, fsi_colour colour)
{
    cairo_set_source_rgb(pen, fsi_channel(colour, 0) / 255.0, fsi_channel(colour, 1) / 255.0,
                         fsi_channel(colour, 2) / 255.0);
}

static void fill(const fsi_canvas *canvas, fsi_rectangle area, fsi_colour colour)
{
    take_colour(canvas->target, colour);
    cairo_rectangle(canvas->target, area.left, area.top, area.width, area.height);
    cairo_fill(canvas->target);
}

static void stroke(const fsi_canvas *canvas, fsi_mat points, fsi_colour colour, double width)
{
    cairo_t *pen = canvas->target;
    for (long k = 0; k < points.rows; k++) {
        const double *p = fsi_row(points, k);
        if (isnan(p[0] + p[1])) {
            cairo_new_sub_path(pen);
            continue;
        }
        if (!cairo_has_current_point(pen))
            cairo_move_to(pen, p[0], p[1]);
        cairo_line_to(pen, p[0], p[1]);
    }
    take_colour(pen, colour);
    cairo_set_line_width(pen, width);
    cairo_stroke(pen);
}

static void write_text(const fsi_canvas *canvas, fsi_text_place place, const char *text)
{
    static const double shifts[] = {0, 0.5, 1, 0.5}; /* of its width, for each alignment */
    const char *clean = fsi_to_utf8(canvas->ctx, text);
    cairo_t *pen = canvas->target;
    cairo_text_extents_t extents;
    cairo_save(pen);
    cairo_set_font_size(pen, place.size);
    cairo_text_extents(pen, clean ? clean : text, &extents);
    cairo_translate(pen, place.x, place.y);
    cairo_rotate(pen, place.alignment == FSI_UPWARDS ? -FSI_PI / 2 : 0);
    cairo_move_to(pen, -shifts[place.alignment] * extents.x_advance, 0);
    take_colour(pen, FSI_BLACK);
    cairo_show_text(pen, clean ? clean : text);
    cairo_new_path(pen);
    cairo_restore(pen);
}

static cairo_surface_t *surface_of(uint32_t *pixels, long width, long height)
{
    return cairo_image_surface_create_for_data((unsigned char *)pixels, CAIRO_FORMAT_RGB24,
                                               (int)width, (int)height,
                                               (int)width * (int)sizeof *pixels);
}

static fsi_status shade(const fsi_canvas *canvas, fsi_rectangle area, const fsi_shaded_field *field)
{
    const long width = field->values.cols, height = field->values.rows;
    cairo_t *pen = canvas->target;
    fsi_colour colours[FSI_SHADES];
    uint32_t *pixels;
    for (int k = 0; k < FSI_SHADES; k++)
        colours[k] = fsi_shade_colour(k);
    FSI_NEW(canvas->ctx, pixels, width * height);
    for (long k = 0; k < width * height; k++)
        pixels[k] = colours[fsi_shade_at(field, height - 1 - k / width, k % width)];
    cairo_surface_t *image = surface_of(pixels, width, height);
    cairo_save(pen);
    cairo_translate(pen, area.left, area.top);
    cairo_scale(pen, area.width / (double)width, area.height / (double)height);
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(pen), CAIRO_EXTEND_PAD);
    cairo_rectangle(pen, 0, 0, (double)width, (double)height);
    cairo_fill(pen);
    cairo_restore(pen);
    cairo_surface_destroy(image);
    return FSI_OK;
}

static void clip(const fsi_canvas *canvas, const fsi_rectangle *area)
{
    cairo_reset_clip(canvas->target);
    if (!area)
        return;
    cairo_rectangle(canvas->target, area->left, area->top, area->width, area->height);
    cairo_clip(canvas->target);
}

static void destroy(void *pen)
{
    cairo_destroy(pen);
}

fsi_status fsi_raster_new(fsi_ctx *ctx, long width, long height, fsi_raster *out)
{
    *out = (fsi_raster){.width = width, .height = height};
    FSI_NEW(ctx, out->pixels, width * height);
    cairo_surface_t *surface = surface_of(out->pixels, width, height);
    cairo_t *pen = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_font_options_t *smoothing = cairo_font_options_create();
    cairo_font_options_set_antialias(smoothing, CAIRO_ANTIALIAS_GRAY); /* no coloured fringes */
    cairo_set_font_options(pen, smoothing);
    cairo_font_options_destroy(smoothing);
    cairo_select_font_face(pen, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_line_cap(pen, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    out->canvas = (fsi_canvas){ctx, pen, fill, stroke, write_text, shade, clip};
    return fsi_defer(ctx, destroy, pen);
}

fsi_status fsi_raster_bytes(const fsi_raster *raster, unsigned char **bytes)
{
    cairo_t *pen = raster->canvas.target;
    cairo_surface_flush(cairo_get_target(pen));
    if (cairo_status(pen) != CAIRO_STATUS_SUCCESS)
        return FSI_FAIL(raster->canvas.ctx, "a picture cannot be drawn (%s); write it as .svg",
                        cairo_status_to_string(cairo_status(pen)));
    FSI_NEW(raster->canvas.ctx, *bytes, 3 * raster->width * raster->height);
    for (long k = 0; k < raster->width * raster->height; k++)
        for (int c = 0; c < 3; c++)
            (*bytes)[3 * k + c] = fsi_channel(raster->pixels[k], c);
    return FSI_OK;
}
