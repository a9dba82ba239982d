#include "shared/energy/jacobian.h"
#include "tests/support/samples.h"

static const double h = 1e-5;

static double *moved(const double *x, double step, const double *direction)
{
    double *y = random_vector(DOF, 0);
    fsi_copy(DOF, x, y);
    fsi_axpy(DOF, step, direction, y);
    return y;
}

static double form(const fsi_energy *energy, const double *x, const double *a, const double *b)
{
    double Jb[DOF];
    fsi_energy_hessian(energy, x, fsi_view(b, DOF, 1), fsi_view(Jb, DOF, 1));
    return fsi_dot(DOF, a, Jb);
}

TEST(derivatives_match_differences)
{
    for (energy_kind kind = 0; kind < ENERGIES; kind++) {
        const fsi_energy energy = sample_energy(kind);
        const double *x = bumpy_ring(0.1), *v = random_vector(DOF, 1), *a = random_vector(DOF, 1),
                     *b = random_vector(DOF, 1);
        const double *ahead = moved(x, h, v), *behind = moved(x, -h, v);
        double f[DOF], f_ahead[DOF], f_behind[DOF], third[DOF];
        const double slope = (fsi_energy_force(&energy, ahead, f_ahead) -
                              fsi_energy_force(&energy, behind, f_behind)) /
                             (2 * h);
        assert_true(fsi_energy_force(&energy, x, f) > 0);
        NEAR(-fsi_dot(DOF, f, v), slope, 1e-6);
        NEAR(form(&energy, x, a, v),
             (fsi_dot(DOF, a, f_ahead) - fsi_dot(DOF, a, f_behind)) / (2 * h), 1e-6);
        fsi_energy_third(&energy, x, a, b, third);
        if (kind != LEARNED)
            NEAR(fsi_dot(DOF, third, v),
                 (form(&energy, ahead, a, b) - form(&energy, behind, a, b)) / (2 * h), 1e-5);
    }
}

TEST(a_frozen_jacobian_gives_the_change_of_the_force)
{
    for (energy_kind kind = 0; kind < ENERGIES; kind++) {
        const fsi_energy energy = sample_energy(kind);
        const double *x = bumpy_ring(0.1), *v = random_vector(DOF, 1);
        double Jv[DOF], ahead[DOF], behind[DOF];
        fsi_jacobian J;
        OK(fsi_jacobian_new(ctx, &energy, &J));
        fsi_jacobian_at(&J, bumpy_ring(0.1));
        fsi_jacobian_at(&J, x);
        fsi_jacobian_apply(&J, v, Jv);
        fsi_energy_force(&energy, moved(x, h, v), ahead);
        fsi_energy_force(&energy, moved(x, -h, v), behind);
        for (long i = 0; i < DOF; i++)
            NEAR(Jv[i], (ahead[i] - behind[i]) / (2 * h), 1e-6);
    }
}

/* A square at rest, made a rhombus of 60 degrees: every angle changes by 30. */
TEST(bending_has_the_papers_value)
{
    const double square[] = {0, 0, 1, 0, 1, 1, 0, 1},
                 rhombus[] = {0, 0, 1, 0, 1.5, sqrt(0.75), 0.5, sqrt(0.75)};
    double f[8];
    fsi_mat table;
    OK(fsi_ring_bending(ctx, 4, square, 2, &table));
    const fsi_energy energy = fsi_energy_of(&fsi_bending_law, table, 8);
    NEAR(fsi_energy_force(&energy, square, f), 0, 1e-30);
    NEAR(fsi_energy_force(&energy, rhombus, f), 2 * 4 * (1 - cos(FSI_PI / 6)), 1e-14);
}

TEST(a_learned_energy_grows_at_infinity)
{
    const fsi_energy energy = sample_energy(LEARNED);
    const double *direction = random_vector(DOF, 1), *origin = random_vector(DOF, 0);
    double f[DOF];
    NEAR(fsi_energy_force(&energy, moved(origin, 2e6, direction), f) /
             fsi_energy_force(&energy, moved(origin, 1e6, direction), f),
         4, 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(derivatives_match_differences), CASE(a_frozen_jacobian_gives_the_change_of_the_force),
        CASE(bending_has_the_papers_value), CASE(a_learned_energy_grows_at_infinity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
