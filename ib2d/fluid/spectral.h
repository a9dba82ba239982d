/* Multiplication by a real symbol in Fourier space, on FFTW.
 *
 * The 2D transform is taken apart: rows are transformed as the caller makes or needs them, while
 * they are in cache, and columns go forward, through the symbol and back in small blocks. All these
 * transforms are short and contiguous, so FFTW_ESTIMATE plans them well, at once, and in the same
 * way in every run. */
#ifndef FSI_SPECTRAL_H
#define FSI_SPECTRAL_H

#include "ib2d/fluid/grid.h"

typedef struct fsi_spectral fsi_spectral;

/* The factor of mode (m, n), for 0 ≤ m ≤ nx/2 and 0 ≤ n ≤ ny/2. It is even in both. */
typedef double fsi_symbol(const void *data, long m, long n);

fsi_status fsi_spectral_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_spectral **out);
/* Tabulate a symbol, with the transform's normalisation. */
fsi_status fsi_spectral_table(fsi_ctx *ctx, const fsi_spectral *spectral, fsi_symbol *symbol,
                              const void *data, double **table);
/* The same into a table that exists. */
void fsi_spectral_fill(const fsi_spectral *spectral, fsi_symbol *symbol, const void *data,
                       double *table);
/* Take in row j. `row` comes from fsi_new_rows, for its alignment. */
void fsi_spectral_put(const fsi_spectral *spectral, long j, double *row);
/* Multiply, once every row is in. */
void fsi_spectral_apply(const fsi_spectral *spectral, const double *table);
/* Give out row j of the result; the same alignment applies. */
void fsi_spectral_get(const fsi_spectral *spectral, int worker, long j, double *row);

#endif
