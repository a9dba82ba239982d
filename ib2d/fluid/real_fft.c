/* With h = n/2, let Z be the transform of the h numbers row[2j] + i row[2j + 1], and Z_h = Z_0. For
 *
 *     S = Z_k + conj Z_(h−k),    D = Z_k − conj Z_(h−k),    T = −i exp(−2πi k/n),
 *
 * mode k of the row is (S + T D)/2, and mode h − k is conj (S − T D)/2. The way back is the same,
 * with conj T. */
#include "ib2d/fluid/real_fft.h"

#include "shared/numerics/matrix.h"
#include "shared/parallel.h"

#include <fftw3.h>
#include <math.h>

enum { FORWARD, INVERSE, DIRECTIONS };
enum { CACHE_LINE = 8 }; /* doubles */

struct fsi_real_fft {
    long n, packed_size;
    double *packed;           /* Z, for each worker */
    double *real, *imaginary; /* (Re T, Re T) and (−Im T, Im T) for each k */
    fftw_plan plans[DIRECTIONS];
};

static void destroy_plans(void *object)
{
    fsi_real_fft *fft = object;
#pragma omp critical(fsi_fftw_planner)
    for (int k = 0; k < DIRECTIONS; k++)
        if (fft->plans[k])
            fftw_destroy_plan(fft->plans[k]);
}

static void tabulate_twiddles(const fsi_real_fft *fft)
{
    for (long k = 0; k <= fft->n / 4 + 1; k++) {
        const double angle = 2 * FSI_PI * (double)k / (double)fft->n;
        fft->real[2 * k] = fft->real[2 * k + 1] = -sin(angle);
        fft->imaginary[2 * k] = cos(angle);
        fft->imaginary[2 * k + 1] = -cos(angle);
    }
}

fsi_status fsi_real_fft_new(fsi_ctx *ctx, long n, int workers, fsi_real_fft **out)
{
    fsi_real_fft *fft;
    double *row;
    FSI_NEW(ctx, fft, 1);
    fft->n = n;
    fft->packed_size = (n / CACHE_LINE + 3) * CACHE_LINE; /* with a line between workers */
    FSI_NEW(ctx, fft->packed, workers * fft->packed_size);
    FSI_NEW(ctx, fft->real, n / 2 + 4);
    FSI_NEW(ctx, fft->imaginary, n / 2 + 4);
    FSI_NEW(ctx, row, n);
    FSI_TRY(fsi_defer(ctx, destroy_plans, fft));
    tabulate_twiddles(fft);
    fftw_complex *pairs = (fftw_complex *)row, *packed = (fftw_complex *)fft->packed;
    const int half = (int)(n / 2);
#pragma omp critical(fsi_fftw_planner) /* only execution is thread-safe in FFTW */
    {
        fft->plans[FORWARD] = fftw_plan_dft_1d(half, pairs, packed, FFTW_FORWARD, FFTW_ESTIMATE);
        fft->plans[INVERSE] = fftw_plan_dft_1d(half, packed, pairs, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
    *out = fft;
    return fft->plans[FORWARD] && fft->plans[INVERSE]
               ? FSI_OK
               : FSI_FAIL(ctx, "FFTW cannot plan a transform of %ld values; try another grid size",
                          n);
}

/* Two modes at a time from either end. `sign` is −1 for conj T. */
FSI_INLINE void separate(const fsi_real_fft *fft, double sign, double scale, const double *in,
                         double *out)
{
    const fsi_lanes conjugate = {1, -1, 1, -1};
    const double *real = fft->real, *imaginary = fft->imaginary;
    for (long i = 0, n = fft->n; i <= n / 2; i += FSI_LANES) {
        const fsi_lanes low = scale * FSI_LANES_AT(in + i), far = FSI_LANES_AT(in + n - 2 - i),
                        high = scale * conjugate * (fsi_lanes){far[2], far[3], far[0], far[1]};
        const fsi_lanes S = low + high, D = low - high, swapped = {D[1], D[0], D[3], D[2]},
                        TD = FSI_LANES_AT(real + i) * D +
                             sign * FSI_LANES_AT(imaginary + i) * swapped,
                        mirrored = conjugate * (S - TD);
        FSI_LANES_AT(out + i) = S + TD;
        FSI_LANES_AT(out + n - 2 - i) =
            (fsi_lanes){mirrored[2], mirrored[3], mirrored[0], mirrored[1]};
    }
}

FSI_VECTORISED void fsi_real_fft_forward(const fsi_real_fft *fft, int worker, const double *row,
                                         double *modes)
{
    double *Z = fft->packed + worker * fft->packed_size;
    fftw_execute_dft(fft->plans[FORWARD], (fftw_complex *)row, (fftw_complex *)Z);
    Z[fft->n] = Z[0];
    Z[fft->n + 1] = Z[1];
    separate(fft, 1, 0.5, Z, modes);
}

FSI_VECTORISED void fsi_real_fft_inverse(const fsi_real_fft *fft, int worker, const double *modes,
                                         double *row)
{
    double *Z = fft->packed + worker * fft->packed_size;
    separate(fft, -1, 1 / (double)fft->n, modes, Z);
    fftw_execute_dft(fft->plans[INVERSE], (fftw_complex *)Z, (fftw_complex *)row);
}
