/* Structures made from their dimensions. */
#ifndef FSI_IB2D_SETUP_SHAPES_H
#define FSI_IB2D_SETUP_SHAPES_H

#include "ib2d/structure/structure.h"

/* An ellipse as the options give it. Its points are at centre + turn(angle) (a cos θ, b sin θ). */
typedef struct {
    double centre[2], a, b, angle; /* radians */
} fsi_ellipse;

/* How many starting shapes the options list. */
long fsi_shape_count(const fsi_options *options);
fsi_status fsi_case_ellipse(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                            long series, fsi_ellipse *out);
/* n points at equal steps of θ. */
void fsi_ellipse_points(const fsi_ellipse *ellipse, long n, double *points);
/* `shear_rate`, or its default for this ellipse. */
double fsi_shear_rate(const fsi_options *options, const fsi_ellipse *ellipse);
fsi_status fsi_make_shape(fsi_ctx *ctx, const fsi_options *options, const char *folder, long series,
                          fsi_structure *out);
/* Give the springs, bending and tethers of the keys to points that were read, if they are one
 * closed outline without forces. */
fsi_status fsi_furnish_outline(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                               fsi_structure *structure);

#endif
