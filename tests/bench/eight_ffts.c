/* The solver's peer: seconds for eight real 2D FFTW transforms on an N × N grid, at their best. */
#include "shared/context.h"

#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    const int n = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 128;
    const size_t cells = (size_t)n * (size_t)n, repeats = 1 + 2000000 / cells;
    double *real = fftw_alloc_real(cells), best = INFINITY;
    fftw_complex *modes = fftw_alloc_complex(cells);
    fftw_plan forward = fftw_plan_dft_r2c_2d(n, n, real, modes, FFTW_MEASURE),
              backward = fftw_plan_dft_c2r_2d(n, n, modes, real, FFTW_MEASURE);
    memset(real, 0, cells * sizeof *real);
    for (int trial = 0; trial < 5; trial++) {
        const double started = fsi_seconds();
        for (size_t k = 0; k < 4 * repeats; k++) {
            fftw_execute(forward);
            fftw_execute(backward);
        }
        best = fmin(best, (fsi_seconds() - started) / (double)repeats);
    }
    printf("%g\n", best);
    return 0;
}
