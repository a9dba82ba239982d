/* The Fourier transform of a real row, on FFTW.
 *
 * Plans are estimated, so that they cost nothing and are the same in every run. FFTW then takes
 * scalar code for most real transforms, but vector code for complex ones. So a row goes in as half
 * as many complex numbers, and its modes are separated afterwards. */
#ifndef FSI_IB2D_FLUID_REAL_FFT_H
#define FSI_IB2D_FLUID_REAL_FFT_H

#include "shared/context.h"

typedef struct fsi_real_fft fsi_real_fft;

/* For rows of an even length n ≥ 4, transformed by up to `workers` threads at once. */
fsi_status fsi_real_fft_new(fsi_ctx *ctx, long n, int workers, fsi_real_fft **out);
/* modes[m] = Σ row[i] exp(−2πi m i/n) for 0 ≤ m ≤ n/2, each as two doubles. `row` is aligned to
 * 32 bytes. */
void fsi_real_fft_forward(const fsi_real_fft *fft, int worker, const double *row, double *modes);
/* Its inverse, with the same alignment. */
void fsi_real_fft_inverse(const fsi_real_fft *fft, int worker, const double *modes, double *row);

#endif
