#include "ib2d/fluid/coupling.h"
#include "tests/support/check.h"

enum { COUNT = 40 };

/* Spread random forces from points around `centre`, and compare with sums over the points. */
static void check_scheme(const fsi_scheme *scheme, double centre, double reach)
{
    const fsi_grid grid = fsi_grid_of(24, 18, 2, 1, scheme);
    const double *F = random_vector(2L * COUNT, 1), *weights = random_vector(COUNT, 1),
                 cell = grid.dx * grid.dy;
    double X[2 * COUNT], U[2 * COUNT], *f[2], *u[2], work = 0, force[2] = {0}, torque = 0;
    fsi_coupling coupling;
    for (long i = 0; i < 2L * COUNT; i++)
        X[i] = centre + fsi_uniform(&generator, -reach, reach);
    for (int c = 0; c < 2; c++) {
        f[c] = random_vector(grid.ny * grid.stride, 0);
        u[c] = random_vector(grid.ny * grid.stride, 1);
    }
    OK(fsi_coupling_new(ctx, &grid, scheme, COUNT, &coupling));
    fsi_coupling_locate(&coupling, X);
    fsi_spread(&coupling, F, weights, f);
    fsi_interpolate(&coupling, u, U);
    for (int c = 0; c < 2; c++) {
        const double sign = c ? 1 : -1;
        for (long k = 0; k < grid.nx * grid.ny; k++) {
            const long i = k % grid.nx, j = k / grid.nx;
            const double load = fsi_field_row(&grid, f[c], j)[i] * cell;
            work += load * fsi_field_row(&grid, u[c], j)[i];
            force[c] += load;
            torque += sign * load * fsi_node(&grid, c, !c, c ? i : j);
        }
        for (long a = 0; a < COUNT; a++) {
            const double load = F[2 * a + c] * weights[a];
            work -= load * U[2 * a + c];
            force[c] -= load;
            torque -= sign * load * X[2 * a + !c];
        }
    }
    NEAR(work, 0, 1e-13);
    NEAR(hypot(force[0], force[1]), 0, 1e-13);
    if (reach < 0.5) /* torque has no meaning across the periodic edge */
        NEAR(torque, 0, 1e-13);
}

TEST(spreading_is_the_adjoint_of_interpolation_and_keeps_force_and_torque)
{
    for (int k = 0; k < 4; k++)
        check_scheme(k % 2 ? &fsi_staggered_scheme : &fsi_collocated_scheme, k < 2 ? 0.5 : 0,
                     k < 2 ? 0.3 : 5);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(spreading_is_the_adjoint_of_interpolation_and_keeps_force_and_torque)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
