#include "ib2d/fluid/real_fft.h"
#include "ib2d/fluid/spectral.h"
#include "tests/support/check.h"

TEST(the_real_transform_is_the_sum_that_defines_it)
{
    for (long n = 4; n <= 70; n += 2) {
        const double *row = random_vector(n, 1);
        double *modes = random_vector(n + 2, 1), *back = random_vector(n, 1);
        fsi_real_fft *fft;
        OK(fsi_real_fft_new(ctx, n, 2, &fft));
        fsi_real_fft_forward(fft, 0, row, modes);
        fsi_real_fft_inverse(fft, 1, modes, back);
        for (long m = 0; m <= n / 2; m++) {
            double real = 0, imaginary = 0;
            for (long i = 0; i < n; i++) {
                const double angle = 2 * FSI_PI * (double)(m * i % n) / (double)n;
                real += row[i] * cos(angle);
                imaginary -= row[i] * sin(angle);
            }
            NEAR(hypot(modes[2 * m] - real, modes[2 * m + 1] - imaginary), 0, 1e-13);
        }
        for (long i = 0; i < n; i++)
            NEAR(back[i], row[i], 1e-14);
    }
}

/* Each plane wave is an eigenvector, so it must come back divided by its eigenvalue, or as zero. */
static void check_division(long nx, long ny, fsi_helmholtz h)
{
    const fsi_grid grid = fsi_grid_of(nx, ny, 1, 1, &fsi_staggered_scheme);
    const fsi_mat wave = random_matrix(ny, nx, 0);
    double *row = random_vector(nx, 0);
    fsi_spectral *spectral;
    fsi_divisor *divisor;
    OK(fsi_spectral_new(ctx, &grid, 2, &spectral));
    OK(fsi_divisor_new(ctx, spectral, h, &divisor));
    for (long mode = 0; mode < (nx / 2 + 1) * ny; mode++) {
        const long m = mode / ny, n = mode % ny;
        const double x = 2 * FSI_PI * (double)m / (double)nx,
                     y = 2 * FSI_PI * (double)n / (double)ny, span = (double)h.span,
                     phase = fsi_uniform(&generator, 0, 6),
                     eigenvalue =
                         h.shift + 2 * h.cx * (1 - cos(span * x)) + 2 * h.cy * (1 - cos(span * y));
        for (long j = 0; j < ny; j++) {
            for (long i = 0; i < nx; i++)
                FSI_AT(wave, j, i) = row[i] = cos(x * (double)i + y * (double)j + phase);
            fsi_spectral_put(spectral, 0, j, row);
        }
        fsi_spectral_divide(spectral, &divisor, 1);
        for (long j = 0; j < ny; j++) {
            fsi_spectral_get(spectral, 1, j, row);
            for (long i = 0; i < nx; i++)
                NEAR(row[i], eigenvalue > 1e-9 ? FSI_AT(wave, j, i) / eigenvalue : 0, 1e-11);
        }
    }
}

TEST(dividing_inverts_the_operator_and_removes_its_null_modes)
{
    const long sizes[][2] = {{4, 4}, {6, 10}, {14, 6}, {16, 80}, {34, 12}};
    const fsi_helmholtz operators[] = {
        {0, 1, 1, 1}, {0, 3, 0.5, 2}, {1, 0, 0, 1}, {1, 1e-3, 2e-3, 1}, {1, 400, 900, 1}};
    for (long i = 0; i < FSI_COUNT(sizes); i++)
        for (long k = 0; k < FSI_COUNT(operators); k++)
            check_division(sizes[i][0], sizes[i][1], operators[k]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_real_transform_is_the_sum_that_defines_it),
        CASE(dividing_inverts_the_operator_and_removes_its_null_modes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
