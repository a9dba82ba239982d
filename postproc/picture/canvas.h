/* What a picture is drawn on. Places are in pixels from the top left corner. */
#ifndef FSI_POSTPROC_PICTURE_CANVAS_H
#define FSI_POSTPROC_PICTURE_CANVAS_H

#include "postproc/picture/colours.h"

#include <math.h>

typedef struct {
    double left, top, width, height;
} fsi_rectangle;

/* The whole boxes to take off a place, given as a share of the box, to fold it inside. A point on a
 * wall stays there. */
static inline double fsi_boxes_away(double share)
{
    const double on_the_edge = 1e-3;
    return fabs(share - 0.5) > 0.5 + on_the_edge ? floor(share) : 0;
}

typedef enum { FSI_FROM_LEFT, FSI_CENTRED, FSI_FROM_RIGHT, FSI_UPWARDS } fsi_alignment;

typedef struct {
    double x, y; /* on the baseline */
    fsi_alignment alignment;
    double size;
} fsi_text_place;

typedef struct fsi_canvas fsi_canvas;
struct fsi_canvas {
    fsi_ctx *ctx;
    void *target;
    void (*fill)(const fsi_canvas *canvas, fsi_rectangle area, fsi_colour colour);
    /* Through the rows x, y. NaN lifts the pen, and a point on its own is a dot. */
    void (*stroke)(const fsi_canvas *canvas, fsi_mat points, fsi_colour colour, double width);
    void (*write)(const fsi_canvas *canvas, fsi_text_place place, const char *text);
    fsi_status (*shade)(const fsi_canvas *canvas, fsi_rectangle area,
                        const fsi_shaded_field *field);
    /* Until it is called with NULL. */
    void (*clip)(const fsi_canvas *canvas, const fsi_rectangle *area);
};

/* The least of 1, 2 or 5 times a power of ten that is no less than `wanted`. */
static inline double fsi_tick_step(double wanted)
{
    const double unit = pow(10, floor(log10(wanted)));
    return unit * (wanted > 5 * unit ? 10 : wanted > 2 * unit ? 5 : wanted > unit ? 2 : 1);
}

#endif
