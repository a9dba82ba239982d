/* Jeffery's exact orbit of a rigid ellipse in the shear flow u = γ (y − y_centre). */
#ifndef FSI_IB2D_SETUP_JEFFERY_H
#define FSI_IB2D_SETUP_JEFFERY_H

#include "ib2d/setup/shapes.h"

/* The clockwise angle at time t of the axis that had length b and angle `start` from the y axis:
 * tan θ = (b/a) tan(a b γ (t + t₀)/(a² + b²)), continued through every turn. */
double fsi_jeffery_angle(double a, double b, double rate, double start, double t);
/* n points of the ellipse at time t, its centre carried at `velocity`. */
void fsi_jeffery_points(fsi_ellipse ellipse, double rate, const double velocity[2], double t,
                        long n, double *points);

#endif
