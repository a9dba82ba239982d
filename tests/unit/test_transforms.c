#include "ib2d/fluid/real_fft.h"
#include "tests/unit/check.h"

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

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(the_real_transform_is_the_sum_that_defines_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
