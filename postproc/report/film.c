#include "postproc/report/film.h"

#include <math.h>

enum { MOST_FRAMES = 160 };

static fsi_status put_picture(const fsi_page *page, const fsi_film *film, long frame)
{
    const long width = film->picture_width;
    const fsi_shaded_field field = {
        fsi_view(fsi_row(film->pictures, frame), film->pictures.cols / width, width),
        film->picture_range};
    return fsi_put_data_address(page->ctx, page->out, &field);
}

static fsi_curve curve_at(const fsi_film *film, long c, long frame)
{
    fsi_curve curve = film->plot.curves[c];
    curve.x.a += frame * film->frame_step[c];
    curve.y.a += frame * film->frame_step[c];
    return curve;
}

/* The box, or all that the first curve ever covers, with equal scales. */
static fsi_frame find_frame(const fsi_film *film)
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (long frame = 0; !film->box && frame < film->times.rows; frame++) {
        const fsi_curve curve = curve_at(film, 0, frame);
        for (long k = 0; k < 2 * curve.x.rows; k++) {
            low[k % 2] = fmin(low[k % 2], FSI_AT(k % 2 ? curve.y : curve.x, k / 2, 0));
            high[k % 2] = fmax(high[k % 2], FSI_AT(k % 2 ? curve.y : curve.x, k / 2, 0));
        }
    }
    const double pad = fmax(1e-9, 0.12 * fmax(high[0] - low[0], high[1] - low[1]));
    fsi_frame f = {.left = 60, .top = 8};
    for (int axis = 0; axis < 2; axis++) {
        f.low[axis] = film->box ? 0 : low[axis] - pad;
        f.high[axis] = film->box ? film->box[axis] : high[axis] + pad;
    }
    const double scale = fmin(680 / (f.high[0] - f.low[0]), 420 / (f.high[1] - f.low[1]));
    f.width = scale * (f.high[0] - f.low[0]);
    f.height = scale * (f.high[1] - f.low[1]);
    return f;
}

static fsi_status put_frames(const fsi_page *page, const fsi_film *film, const fsi_frame *frame,
                             long stride)
{
    fputs("<script type=\"application/json\">[", page->out);
    for (long k = 0; k < film->times.rows; k += stride) {
        fprintf(page->out, "%s{\"t\":\"%.5g\",\"d\":[", k ? ",\n" : "", FSI_AT(film->times, k, 0));
        for (long c = 0; c < film->plot.count; c++) {
            const fsi_curve curve = curve_at(film, c, k);
            fputs(c ? ",\"" : "\"", page->out);
            fsi_path_data(page, frame, &curve, film->box != NULL);
            fputc('"', page->out);
        }
        fputs("],\"i\":\"", page->out);
        if (film->pictures.rows > 0)
            FSI_TRY(put_picture(page, film, k));
        fputs("\"}", page->out);
    }
    fputs("]</script></figure></div>\n", page->out);
    return FSI_OK;
}

/* The slider starts in the middle, which is also what prints and what shows without scripts. */
fsi_status fsi_film_draw(fsi_page *page, const fsi_film *film)
{
    const fsi_frame frame = find_frame(film);
    const long stride = 1 + (film->times.rows - 1) / MOST_FRAMES,
               last = (film->times.rows - 1) / stride, shown = last / 2 * stride;
    const double scale = frame.width / (frame.high[0] - frame.low[0]);
    page->animated = true;
    fprintf(page->out, "<div style=\"max-width:%.0fpx\">", fmax(340, frame.width + 80));
    fsi_plot_begin(page, &film->plot, &frame, "film");
    if (film->pictures.rows > 0) {
        fprintf(page->out,
                "<image preserveAspectRatio=\"none\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" "
                "height=\"%.1f\" href=\"",
                scale * film->picture_origin[0],
                frame.height - scale * (film->picture_origin[1] + film->picture_size[1]),
                scale * film->picture_size[0], scale * film->picture_size[1]);
        FSI_TRY(put_picture(page, film, shown));
        fputs("\"/>", page->out);
    }
    for (long c = 0; c < film->plot.count; c++) {
        const fsi_curve curve = curve_at(film, c, shown);
        fsi_path_begin(page, &curve, "moving");
        fsi_path_data(page, &frame, &curve, film->box != NULL);
        fputs("\"/>", page->out);
    }
    fsi_plot_end(page, &film->plot);
    if (film->pictures.rows > 0)
        fprintf(page->out,
                "<div class=\"legend\"><span>%s %.2g <svg "
                "style=\"width:90px;background:linear-gradient(90deg,#0072b2,#fff,#d55e00)\"></"
                "svg>%.2g</span></div>",
                film->picture_name, -film->picture_range, film->picture_range);
    fprintf(
        page->out,
        "<div class=\"controls\"><button>Play</button><input type=\"range\" aria-label=\"time\" "
        "min=\"0\" max=\"%ld\" value=\"%ld\"><output>t = %.5g</output></div>\n",
        last, last / 2, FSI_AT(film->times, shown, 0));
    return put_frames(page, film, &frame, stride);
}
