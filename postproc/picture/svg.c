#include "postproc/picture/svg.h"

#include "postproc/picture/markup.h"
#include "shared/text/text.h"

#include <math.h>

static void open_element(FILE *out, const char *tag, fsi_rectangle area)
{
    fprintf(out, "<%s x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\"", tag, area.left,
            area.top, area.width, area.height);
}

static void fill(const fsi_canvas *canvas, fsi_rectangle area, fsi_colour colour)
{
    open_element(canvas->target, "rect", area);
    fprintf(canvas->target, " fill=\"#%06x\"/>\n", colour);
}

static void stroke(const fsi_canvas *canvas, fsi_mat points, fsi_colour colour, double width)
{
    bool is_lifted = true;
    fprintf(canvas->target,
            "<path fill=\"none\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-linecap=\"round\" "
            "stroke-linejoin=\"round\" d=\"",
            colour, width);
    for (long k = 0; k < points.rows; k++) {
        const double *p = fsi_row(points, k);
        if (!isnan(p[0] + p[1]))
            fprintf(canvas->target, is_lifted ? "M%.2f %.2fh0" : "L%.2f %.2f", p[0], p[1]);
        is_lifted = isnan(p[0] + p[1]);
    }
    fputs("\"/>\n", canvas->target);
}

static void write_text(const fsi_canvas *canvas, fsi_text_place place, const char *text)
{
    static const char *const anchors[] = {"start", "middle", "end", "middle"};
    const char *clean = fsi_to_utf8(canvas->ctx, text);
    fprintf(canvas->target,
            "<text transform=\"translate(%.1f %.1f)%s\" text-anchor=\"%s\" font-size=\"%g\">",
            place.x, place.y, place.alignment == FSI_UPWARDS ? " rotate(-90)" : "",
            anchors[place.alignment], place.size);
    fsi_escape(canvas->target, clean ? clean : text);
    fputs("</text>\n", canvas->target);
}

static fsi_status shade(const fsi_canvas *canvas, fsi_rectangle area, const fsi_shaded_field *field)
{
    open_element(canvas->target, "image", area);
    fputs(" preserveAspectRatio=\"none\" xlink:href=\"", canvas->target);
    FSI_TRY(fsi_put_data_address(canvas->ctx, canvas->target, field));
    fputs("\"/>\n", canvas->target);
    return FSI_OK;
}

static void clip(const fsi_canvas *canvas, const fsi_rectangle *area)
{
    if (!area) {
        fputs("</svg>\n", canvas->target);
        return;
    }
    open_element(canvas->target, "svg", *area);
    fprintf(canvas->target, " viewBox=\"%.2f %.2f %.2f %.2f\">\n", area->left, area->top,
            area->width, area->height);
}

fsi_canvas fsi_svg_begin(fsi_ctx *ctx, FILE *out, long width, long height)
{
    fprintf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"%ld\" height=\"%ld\" viewBox=\"0 0 %ld %ld\" font-size=\"13\" "
        "font-family=\"DejaVu Sans, sans-serif\">\n",
        width, height, width, height);
    return (fsi_canvas){ctx, out, fill, stroke, write_text, shade, clip};
}

void fsi_svg_end(const fsi_canvas *canvas)
{
    fputs("</svg>\n", canvas->target);
}
