/* Reading a case folder: input2d, the structure files, fields on the grid, and made shapes. */
#ifndef FSI_CASE_H
#define FSI_CASE_H

#include "ib2d/case/structure.h"
#include "ib2d/fluid/grid.h"

/* Set the options that `folder`/input2d gives. */
fsi_status fsi_read_input2d(fsi_ctx *ctx, const char *folder, fsi_options *options);
/* `folder`/<string_name>.<extension> */
fsi_status fsi_case_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         const char *extension, const char **path);
fsi_status fsi_read_structure(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              fsi_structure *out);
/* Ny lines of Nx values. *lead is a lone number on a line before them, or NaN. */
fsi_status fsi_read_grid_file(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                              const char *extension, const fsi_grid *grid, double **field,
                              double *lead);
/* The grid of the options, checked. */
fsi_status fsi_case_grid(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                         fsi_grid *grid);
/* `steps`, or as many as IB2d takes from `start` to Tfinal. */
fsi_status fsi_case_steps(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          double start, long *steps);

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

#endif
