/* The expected values are those of an independent construction of the same matrix. */
#include "rom/fom/eady.h"
#include "rom/fom/linear.h"
#include "shared/numerics/decompose.h"
#include "tests/support/check.h"

TEST(the_matrix_has_its_check_values)
{
    fsi_mat A, b, solution;
    fsi_spectrum spectrum;
    double trace = 0;
    long right = 0;
    OK(fsi_eady_matrix(ctx, &A));
    OK(fsi_eady_coupling(ctx, 1, &b));
    OK(fsi_left_divide(ctx, A, b, &solution));
    OK(fsi_spectrum_of(ctx, A, false, &spectrum));
    for (long i = 0; i < A.rows; i++) {
        trace += FSI_AT(A, i, i);
        right = spectrum.re[i] > spectrum.re[right] ? i : right;
    }
    NEAR(fsi_mat_norm(A), 126.597090, 1e-6);
    NEAR(trace, -630.718002, 1e-6);
    NEAR(A.a[0], -3.70118409, 1e-8);
    NEAR(A.a[1], -0.95203964, 1e-8);
    NEAR(-fsi_dot(A.rows, b.a, solution.a), 1781.40214, 1e-5);
    NEAR(spectrum.re[right], -0.086940, 1e-6);
    NEAR(fabs(spectrum.im[right]), 2.974901, 1e-6);
}

TEST(the_responses_have_their_check_values)
{
    static const long steps[] = {10, 50, 150};
    static const double expected[3][3] = {{-0.71694738, 0.71576388, 0.20736275},
                                          {-0.60223699, 0.39087814, 0.02989179},
                                          {-0.03056148, 0.07510991, 0.03642546}};
    static fsi_options options;
    fsi_trajectory one, many;
    OK(fsi_options_init(ctx, &options));
    OK(fsi_option_assign(ctx, &options, "fom.model=eady"));
    OK(fsi_option_assign(ctx, &options, "fom.dt=0.01"));
    OK(fsi_option_assign(ctx, &options, "fom.x_initial=1"));
    OK(fsi_linear_simulate(ctx, &options, ".", 150, 1, &one));
    OK(fsi_option_assign(ctx, &options, "fom.ports=16"));
    OK(fsi_linear_simulate(ctx, &options, ".", 150, 1, &many));
    for (long k = 0; k < 3; k++) {
        NEAR(fsi_sample(&one, 0, steps[k])[0], expected[0][k], 1e-8);
        NEAR(fsi_sample(&many, 0, steps[k])[0], expected[1][k], 1e-8);
        NEAR(fsi_sample(&many, 0, steps[k])[1], expected[2][k], 1e-8);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(the_matrix_has_its_check_values),
                                       CASE(the_responses_have_their_check_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
