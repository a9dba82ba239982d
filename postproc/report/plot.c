#include "postproc/report/plot.h"
#include "postproc/picture/canvas.h"

#include <math.h>

static const char *const colours[FSI_STYLES] = {"#000000", "#0072b2", "#d55e00", "#009e73",
                                                "#cc79a7", "#e69f00", "#555555"};
static const char *const dashes[FSI_STYLES] = {"none", "8 4",     "3 4", "10 4 2 4",
                                               "14 5", "5 3 1 3", "1 4"};

enum { MOST_VERTICES = 1200 };

static double transformed(const fsi_frame *frame, int axis, double value)
{
    return frame->log[axis] ? (value > 0 ? log10(value) : NAN) : value;
}

static void find_range(const fsi_plot *plot, int axis, fsi_frame *frame)
{
    double low = NAN, high = NAN;
    for (const fsi_curve *curve = plot->curves; curve < plot->curves + plot->count; curve++)
        for (long k = axis ? curve->n_ignored_by_range : 0; !curve->is_clipped && k < curve->x.rows;
             k++) {
            const double value = transformed(frame, axis, FSI_AT(axis ? curve->y : curve->x, k, 0));
            low = fabs(value) < 1e100 ? fmin(low, value) : low;
            const double top = axis && curve->upper.a ? FSI_AT(curve->upper, k, 0) : value;
            high = fabs(top) < 1e100 ? fmax(high, top) : high;
        }
    if (isnan(low))
        low = high = 0;
    if (frame->log[axis])
        low = fmax(low, high - 12);
    const double size = fmax(fabs(low), fabs(high)),
                 share = axis || plot->equal_axes || plot->curves->dots ? 0.07 : 0;
    const double pad = high - low > 1e-12 * size + 1e-100 ? share * (high - low)
                       : size > 1e-100                    ? 0.01 * size
                                                          : 1;
    frame->low[axis] = low - pad;
    frame->high[axis] = high + pad;
}

fsi_frame fsi_plot_frame(const fsi_plot *plot)
{
    fsi_frame frame = {.left = plot->small ? 56 : 88,
                       .top = 8,
                       .width = plot->small ? 210 : 420,
                       .height = plot->small ? 210 : 230,
                       .log = {plot->log_x, plot->log_y}};
    find_range(plot, 0, &frame);
    find_range(plot, 1, &frame);
    const double size[2] = {frame.width, frame.height};
    const double scale =
        fmax((frame.high[0] - frame.low[0]) / size[0], (frame.high[1] - frame.low[1]) / size[1]);
    for (int axis = 0; plot->equal_axes && axis < 2; axis++) {
        const double middle = (frame.low[axis] + frame.high[axis]) / 2;
        frame.low[axis] = middle - scale * size[axis] / 2;
        frame.high[axis] = middle + scale * size[axis] / 2;
    }
    return frame;
}

/* From the frame's top left corner. Far-away values are pulled in, to keep the file short. */
static double pixel(const fsi_frame *frame, int axis, double value, bool periodic)
{
    double share = (value - frame->low[axis]) / (frame->high[axis] - frame->low[axis]);
    share = periodic       ? share - fsi_boxes_away(share)
            : isnan(share) ? NAN
                           : fmax(-9, fmin(9, share));
    return axis ? (1 - share) * frame->height : share * frame->width;
}

static void draw_ticks(FILE *out, const fsi_frame *frame, int axis)
{
    const double range = frame->high[axis] - frame->low[axis],
                 wanted = range / fmax(4, axis ? frame->height / 45 : frame->width / 75);
    double step = fsi_tick_step(wanted);
    step = frame->log[axis] && range > 1.5 ? ceil(step) : step;
    for (int k = 0; k < 20; k++) {
        const double value = (ceil(frame->low[axis] / step - 1e-9) + k) * step + 0.0,
                     at = pixel(frame, axis, value, false);
        char text[32];
        if (value > frame->high[axis] + 1e-9 * step)
            break;
        snprintf(text, sizeof text, frame->log[axis] ? "%.2g" : "%.8g",
                 frame->log[axis] ? pow(10, value) : value);
        if (axis)
            fprintf(out,
                    "<path d=\"M0 %.1fH%.0f\" stroke=\"#e2e2e2\"/><text x=\"-5\" y=\"%.1f\" "
                    "text-anchor=\"end\">%s</text>",
                    at, frame->width, at + 4, text);
        else
            fprintf(out,
                    "<path d=\"M%.1f 0V%.0f\" stroke=\"#e2e2e2\"/><text x=\"%.1f\" y=\"%.0f\" "
                    "text-anchor=\"middle\">%s</text>",
                    at, frame->height, at, frame->height + 17, text);
    }
}

static void draw_names(FILE *out, const fsi_plot *plot, const fsi_frame *frame)
{
    for (long k = 0; k < plot->n_names; k++) {
        fprintf(out, "<text x=\"%.1f\" y=\"%.0f\" text-anchor=\"middle\">",
                pixel(frame, 0, (double)k, false), frame->height + 17);
        fsi_escape(out, plot->x_names[k]);
        fputs("</text>", out);
    }
}

void fsi_plot_axes(FILE *out, const fsi_plot *plot, const fsi_frame *f)
{
    if (plot->shaded)
        fprintf(out, "<rect width=\"%.1f\" height=\"%.0f\" fill=\"#f0e442\" fill-opacity=\".3\"/>",
                fmin(f->width, pixel(f, 0, plot->shaded_until, false)), f->height);
    if (plot->x_names)
        draw_names(out, plot, f);
    else
        draw_ticks(out, f, 0);
    draw_ticks(out, f, 1);
    fprintf(out, "<text x=\"%.0f\" y=\"%.0f\" text-anchor=\"middle\">", f->width / 2,
            f->height + 36);
    fsi_escape(out, plot->x_label);
    fprintf(out,
            "</text><text transform=\"translate(%.0f %.0f) rotate(-90)\" text-anchor=\"middle\">",
            12 - f->left, f->height / 2);
    fsi_escape(out, plot->y_label);
    fprintf(out,
            "</text><rect width=\"%.0f\" height=\"%.0f\" fill=\"none\" stroke=\"#555\"/>\n<svg "
            "style=\"width:%.0fpx;height:%.0fpx\" width=\"%.0f\" height=\"%.0f\">",
            f->width, f->height, f->width, f->height, f->width, f->height);
}

void fsi_plot_begin(const fsi_page *page, const fsi_plot *plot, const fsi_frame *f,
                    const char *classes)
{
    FILE *out = page->out;
    fprintf(out, "<figure class=\"%s\">", classes);
    fsi_page_element(page, "figcaption", plot->title);
    fprintf(out, "<svg role=\"img\" style=\"--width:%.0f\" viewBox=\"%.0f %.0f %.0f %.0f\">",
            f->left + f->width + 20, -f->left, -f->top, f->left + f->width + 20,
            f->top + f->height + 42);
    fsi_page_element(page, "title", plot->title);
    fsi_plot_axes(out, plot, f);
}

void fsi_path_begin(const fsi_page *page, const fsi_curve *curve, const char *classes)
{
    const double line = curve->upper.a    ? 10
                        : curve->is_faint ? 1
                        : curve->style    ? 2
                                          : 1.5,
                 dot = curve->x.rows > 300 ? 3 : 7 - curve->style % 4;
    fprintf(page->out,
            "<path class=\"%s\" fill=\"none\" stroke=\"%s\" stroke-dasharray=\"%s\" "
            "stroke-opacity=\"%g\" "
            "stroke-width=\"%g\" stroke-linecap=\"round\" stroke-linejoin=\"round\" d=\"",
            classes, colours[curve->style % FSI_STYLES],
            curve->no_line || curve->upper.a ? "none" : dashes[curve->style % FSI_STYLES],
            curve->upper.a    ? 0.25
            : curve->is_faint ? 0.6
                              : 1,
            curve->no_line ? dot : line);
}

typedef struct {
    FILE *out;
    const fsi_frame *frame;
    const fsi_curve *curve;
    bool periodic;
    double last[2]; /* NaN lifts the pen */
} pen;

static void draw_to(pen *p, long k)
{
    const double x =
        pixel(p->frame, 0, transformed(p->frame, 0, FSI_AT(p->curve->x, k, 0)), p->periodic);
    const double y =
        pixel(p->frame, 1, transformed(p->frame, 1, FSI_AT(p->curve->y, k, 0)), p->periodic);
    const bool wraps = p->periodic && (fabs(x - p->last[0]) > p->frame->width / 2 ||
                                       fabs(y - p->last[1]) > p->frame->height / 2);
    const bool lifted = p->curve->no_line || wraps || isnan(p->last[0] + p->last[1]);
    if (!isnan(x + y))
        fprintf(p->out, lifted ? "M%.1f %.1fh0" : "L%.1f %.1f", x, y);
    p->last[0] = x;
    p->last[1] = y;
}

/* A long series keeps the least and the greatest of each stretch, so that no peak is lost. */
static void draw_series(pen *p)
{
    const fsi_mat y = p->curve->y;
    const long stretch =
        y.rows <= MOST_VERTICES || p->curve->no_line ? 1 : 1 + 2 * y.rows / MOST_VERTICES;
    for (long first = 0; first < y.rows; first += stretch) {
        long least = first, most = first;
        for (long k = first; k < fsi_min(first + stretch, y.rows); k++) {
            least = FSI_AT(y, k, 0) < FSI_AT(y, least, 0) || isnan(FSI_AT(y, least, 0)) ? k : least;
            most = FSI_AT(y, k, 0) > FSI_AT(y, most, 0) || isnan(FSI_AT(y, most, 0)) ? k : most;
        }
        draw_to(p, fsi_min(least, most));
        if (least != most)
            draw_to(p, fsi_max(least, most));
    }
}

void fsi_path_data(const fsi_page *page, const fsi_frame *frame, const fsi_curve *curve,
                   bool periodic)
{
    pen p = {page->out, frame, curve, periodic, {NAN, NAN}};
    if (!curve->outline) {
        draw_series(&p);
        return;
    }
    const long stride = 1 + curve->x.rows / MOST_VERTICES,
               every = 1 + curve->outline->n_chains / MOST_VERTICES;
    for (long c = 0; c < curve->outline->n_chains; c += every) {
        const fsi_chain *chain = &curve->outline->chains[c];
        p.last[0] = NAN;
        for (long k = 0; k < fsi_chain_edges(chain); k += stride)
            draw_to(&p, fsi_chain_point(chain, k));
        draw_to(&p, fsi_chain_point(chain, fsi_chain_edges(chain)));
    }
}

void fsi_plot_end(const fsi_page *page, const fsi_plot *plot)
{
    fputs("</svg></svg>\n<div class=\"legend\">", page->out);
    for (const fsi_curve *curve = plot->curves; curve < plot->curves + plot->count; curve++) {
        if (!curve->label)
            continue;
        fputs("<span><svg viewBox=\"0 0 30 12\">", page->out);
        fsi_path_begin(page, curve, "key");
        fprintf(page->out, "%s\"/></svg>", curve->no_line ? "M15 6h0" : "M1 6h28");
        fsi_escape(page->out, curve->label);
        fputs("</span>", page->out);
    }
    if (plot->shaded)
        fputs("<span><svg viewBox=\"0 0 30 12\"><rect width=\"30\" height=\"12\" fill=\"#f0e442\" "
              "fill-opacity=\".4\"/></svg>training window</span>",
              page->out);
    fputs("</div>", page->out);
}

/* The widest of each stretch, there along the lower edge and back along the upper. */
static void draw_band(const fsi_page *page, const fsi_frame *frame, const fsi_curve *curve)
{
    const long rows = curve->x.rows, stretch = 1 + rows / MOST_VERTICES,
               count = (rows + stretch - 1) / stretch;
    fprintf(page->out, "<path class=\"band\" fill=\"%s\" fill-opacity=\".25\" d=\"",
            colours[curve->style % FSI_STYLES]);
    for (long v = 0, drawn = 0; v < 2 * count; v++) {
        const long first = (v < count ? v : 2 * count - 1 - v) * stretch;
        double edge = NAN;
        for (long k = first; k < fsi_min(first + stretch, rows); k++)
            edge = v < count ? fmin(edge, FSI_AT(curve->y, k, 0))
                             : fmax(edge, FSI_AT(curve->upper, k, 0));
        if (!isnan(edge))
            fprintf(page->out, "%c%.1f %.1f", drawn++ ? 'L' : 'M',
                    pixel(frame, 0, FSI_AT(curve->x, first, 0), false),
                    pixel(frame, 1, edge, false));
    }
    fputs("\"/>\n", page->out);
}

void fsi_plot_curves(const fsi_page *page, const fsi_plot *plot, const fsi_frame *frame)
{
    for (long k = 0; k < 2 * plot->count; k++) { /* lines, then dots; the first of each on top */
        fsi_curve curve = plot->curves[plot->count - 1 - k % plot->count];
        if (curve.upper.a && k < plot->count)
            draw_band(page, frame, &curve);
        if (curve.upper.a || (k < plot->count ? curve.no_line : !(curve.dots || curve.no_line)))
            continue;
        curve.no_line = k >= plot->count;
        fsi_path_begin(page, &curve, "curve");
        fsi_path_data(page, frame, &curve, false);
        fputs("\"/>\n", page->out);
    }
}
