#include "ib2d/setup/jeffery.h"

/* The angle whose tangent is `ratio` times that of `angle`, in the same quadrant and turn. */
static double stretch(double ratio, double angle)
{
    return angle + remainder(atan2(ratio * sin(angle), cos(angle)) - angle, 2 * FSI_PI);
}

double fsi_jeffery_angle(double a, double b, double rate, double start, double t)
{
    return stretch(b / a, stretch(a / b, start) + a * b * rate * t / (a * a + b * b));
}

void fsi_jeffery_points(fsi_ellipse ellipse, double rate, const double velocity[2], double t,
                        long n, double *points)
{
    ellipse.angle = -fsi_jeffery_angle(ellipse.a, ellipse.b, rate, -ellipse.angle, t);
    fsi_axpy(2, t, velocity, ellipse.centre);
    fsi_ellipse_points(&ellipse, n, points);
}
