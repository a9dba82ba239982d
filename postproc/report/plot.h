/* Plots as inline SVG. */
#ifndef FSI_PLOT_H
#define FSI_PLOT_H

#include "postproc/report/page.h"
#include "shared/data/outline.h"
#include "shared/numerics/matrix.h"

/* A style is a colour from Okabe and Ito's set, safe for colour-blind readers, with a dash pattern
 * that tells it apart in grey print too. 0 is for the reference. */
enum { FSI_STYLES = 7, FSI_STYLE_HOLD_LAST = 6, FSI_MOST_CURVES = 16 };

typedef struct {
    const char *label; /* NULL leaves it out of the legend */
    fsi_mat x, y;      /* one column each */
    int style;
    bool dots, no_line;
    bool is_faint;
    fsi_mat upper;              /* if given, the curve is the band from y up to this */
    bool is_clipped;            /* to the range of the axes, which only the other curves set */
    long n_ignored_by_range;    /* first values, which do not count for the range of y */
    const fsi_outline *outline; /* for points of a structure */
} fsi_curve;

typedef struct {
    const char *title, *x_label, *y_label;
    fsi_curve curves[FSI_MOST_CURVES];
    long count;
    bool log_x, log_y, equal_axes, small;
    const char *const *x_names; /* if not NULL, they label x = 0, 1, ... */
    long n_names;
    bool shaded;
    double shaded_until; /* the training window */
} fsi_plot;

static inline fsi_mat fsi_column_of(const double *values, long count, long stride)
{
    return (fsi_mat){(double *)values, count, 1, stride, false};
}

static inline void fsi_plot_add(fsi_plot *plot, fsi_curve curve)
{
    if (plot->count < FSI_MOST_CURVES)
        plot->curves[plot->count++] = curve;
}

/* The parts of a plot, from which a film is also made. */
typedef struct {
    double low[2], high[2]; /* of the data, or of their logarithms */
    double left, top, width, height;
    bool log[2];
} fsi_frame;

fsi_frame fsi_plot_frame(const fsi_plot *plot);
/* The axes, and the opening of the clipped area. */
void fsi_plot_axes(FILE *out, const fsi_plot *plot, const fsi_frame *frame);
void fsi_plot_curves(const fsi_page *page, const fsi_plot *plot, const fsi_frame *frame);
/* Opens the figure, its axes, and a clipped area whose origin is the frame's top left corner. */
void fsi_plot_begin(const fsi_page *page, const fsi_plot *plot, const fsi_frame *frame,
                    const char *classes);
/* Closes the drawing and adds the legend; the caller closes the figure. */
void fsi_plot_end(const fsi_page *page, const fsi_plot *plot);
/* The start of a path element up to its data, and that data. With `periodic`, points are folded
 * into the frame. */
void fsi_path_begin(const fsi_page *page, const fsi_curve *curve, const char *classes);
void fsi_path_data(const fsi_page *page, const fsi_frame *frame, const fsi_curve *curve,
                   bool periodic);

#endif
