/* Division by Helmholtz operators on a periodic grid.
 *
 * Rows are Fourier transformed as the caller makes or needs them, while they are in cache. Along y
 * no transform is needed: there each mode meets a cyclic tridiagonal matrix, whose inverse is two
 * recurrences. */
#ifndef FSI_IB2D_FLUID_SPECTRAL_H
#define FSI_IB2D_FLUID_SPECTRAL_H

#include "ib2d/fluid/grid.h"

typedef struct fsi_spectral fsi_spectral;
typedef struct fsi_divisor fsi_divisor;

/* shift − cx δ²_x − cy δ²_y, where δ² u_i = u_(i−span) − 2 u_i + u_(i+span) and span is 1 or 2.
 * Nothing is negative. With no shift the operator has null modes, and dividing removes them. */
typedef struct {
    double shift, cx, cy;
    long span;
} fsi_helmholtz;

fsi_status fsi_spectral_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_spectral **out);
fsi_status fsi_divisor_new(fsi_ctx *ctx, const fsi_spectral *spectral, fsi_helmholtz helmholtz,
                           fsi_divisor **out);
/* Give it another operator, at a cost in proportion to nx. */
void fsi_divisor_set(const fsi_spectral *spectral, fsi_helmholtz helmholtz, fsi_divisor *divisor);
/* Take in row j. `row` comes from fsi_new_rows, for its alignment. */
void fsi_spectral_put(const fsi_spectral *spectral, int worker, long j, const double *row);
/* Divide by each in turn, once every row is in. */
void fsi_spectral_divide(const fsi_spectral *spectral, fsi_divisor *const *divisors, long count);
/* Give out row j of the result; the same alignment applies. */
void fsi_spectral_get(const fsi_spectral *spectral, int worker, long j, double *row);

#endif
