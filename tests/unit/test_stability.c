#include "rom/model/certificate.h"
#include "rom/model/step.h"
#include "tests/unit/samples.h"

/* V may rise by round-off only. It must also fall in all, or a step that did nothing would pass. */
static void check_lyapunov(const fsi_model *model, double wildness, long steps)
{
    fsi_stepper s;
    OK(fsi_stepper_new(ctx, model, &s));
    fsi_stepper_start(&s, random_vector(model->p, wildness), bumpy_ring(wildness));
    const double first = fsi_lyapunov(&s);
    for (long k = 0; k < steps; k++) {
        const double before = fsi_lyapunov(&s);
        assert_true(fsi_step(&s));
        REQUIRE(fsi_lyapunov(&s) <= before + 1e-12 * first,
                "V rose from %.17g to %.17g in step %ld", before, fsi_lyapunov(&s), k);
    }
    assert_true(fsi_lyapunov(&s) < first * (1 - 1e-6));
}

TEST(the_papers_step_never_raises_v_for_a_quadratic_energy)
{
    for (int k = 0; k < 6; k++) {
        fsi_model model =
            sample_model(2 + 3 * k, k % 2 ? LINEAR_SPRINGS : IDENTITY, 0, k < 3 ? 0.1 : 3);
        model.step = FSI_LINEARISED;
        fsi_scale(model.p, 1e-3, model.D);
        check_lyapunov(&model, 1, 100000);
    }
}

TEST(the_discrete_gradient_step_never_raises_v)
{
    for (energy_kind kind = SPRINGS; kind < ENERGIES; kind++) {
        fsi_model model = sample_model(3, kind, 0, 0.2);
        fsi_scale(model.p, 1e-4, model.D); /* so that it stays wild */
        if (kind == LEARNED) {
            model.damping = random_matrix(3, FSI_DAMPING_TERMS, 0);
            model.damping.a[0] = model.damping.a[4] = 1e-7;
            model.damping_energy = 1;
        }
        check_lyapunov(&model, kind == LEARNED ? 100 : 5,
                       kind == LEARNED || kind == SPRINGS ? 1000000 : 3000);
    }
}

TEST(flow_coupling_never_raises_v)
{
    for (int k = 0; k < 4; k++) {
        fsi_model model = sample_model(4, k % 2 ? SPRINGS : LINEAR_SPRINGS, 4, 0.05);
        model.leak = k < 2 ? 0 : 2;
        check_lyapunov(&model, 2, 10000);
    }
}

TEST(a_general_system_and_its_canonical_form_give_the_same_x)
{
    enum { P = 5 };
    fsi_model general = sample_model(P, SPRINGS, 0, 0.2), canonical;
    const fsi_mat root = random_matrix(P, P, 0.2), z = random_matrix(2, P, 0.3);
    const double *x = bumpy_ring(0.1);
    fsi_stepper a, b;
    fsi_zero(P, general.D);
    fsi_gemm(-1, root, fsi_t(root), 1, general.S); /* now any W with W + Wᵀ ≤ 0 */
    OK(fsi_model_clone(ctx, &general, &canonical));
    fsi_copy(P, z.a, fsi_row(z, 1));
    OK(fsi_model_set_system(ctx, &canonical, general.S, general.R, fsi_rows(z, 1, 1)));
    OK(fsi_stepper_new(ctx, &general, &a));
    OK(fsi_stepper_new(ctx, &canonical, &b));
    fsi_stepper_start(&a, z.a, x);
    fsi_stepper_start(&b, fsi_row(z, 1), x);
    for (int k = 0; k < 200; k++)
        assert_true(fsi_step(&a) && fsi_step(&b));
    for (long j = 0; j < DOF; j++)
        NEAR(b.x[j], a.x[j], 1e-10);
    fsi_certificate certificate;
    OK(fsi_certify(ctx, &canonical, &certificate));
    assert_int_equal(certificate.guarantee, FSI_GLOBALLY_STABLE);
    OK(fsi_certify(ctx, &general, &certificate));
    assert_int_equal(certificate.guarantee, FSI_UNCERTIFIED);
}

/* x'' + 0.2 x' + 0.25 x = 0 in steps of 0.5. */
TEST(the_spectrum_is_that_of_the_oscillator)
{
    fsi_model model;
    fsi_certificate c;
    OK(fsi_model_new(ctx, 1, 1, 1, &model));
    model.energy = fsi_energy_of(&fsi_identity_law, (fsi_mat){0}, 1);
    model.dt = model.R.a[0] = model.x_initial[0] = 0.5;
    model.D[0] = -0.2;
    OK(fsi_certify(ctx, &model, &c));
    NEAR(c.continuous.re[0], -0.2, 1e-14);
    NEAR(c.continuous.im[0], 2 * sqrt(0.24), 1e-14);
    NEAR(c.spectral_radius, sqrt((1.9 * 1.9 + 0.24) / (2.1 * 2.1 + 0.24)), 1e-14);
    NEAR(c.equilibrium[0], 0, 1e-14);
    model.D[0] = 1e-9;
    OK(fsi_certify(ctx, &model, &c));
    assert_int_equal(c.guarantee, FSI_UNCERTIFIED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_papers_step_never_raises_v_for_a_quadratic_energy),
        CASE(the_discrete_gradient_step_never_raises_v), CASE(flow_coupling_never_raises_v),
        CASE(a_general_system_and_its_canonical_form_give_the_same_x),
        CASE(the_spectrum_is_that_of_the_oscillator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
