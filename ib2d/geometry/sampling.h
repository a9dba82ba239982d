/* From an outline to points that suit a grid. */
#ifndef FSI_IB2D_GEOMETRY_SAMPLING_H
#define FSI_IB2D_GEOMETRY_SAMPLING_H

#include "ib2d/geometry/polygon.h"

/* `count` points at even distances, among them each sharp corner. */
fsi_status fsi_space_evenly(fsi_ctx *ctx, fsi_polygon outline, long count, fsi_polygon *out);
/* An open outline without these lengths at its two ends. */
fsi_status fsi_trim_ends(fsi_ctx *ctx, fsi_polygon outline, const double lengths[2],
                         fsi_polygon *out);
/* Move the points of an anticlockwise outline inwards, by less where it is thin. `thin` is the
 * share of them at which it is thinner than `cell`. */
fsi_status fsi_retract(fsi_ctx *ctx, fsi_polygon points, double inset, double cell, double *thin);

#endif
