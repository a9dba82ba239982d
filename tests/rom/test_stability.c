#include "rom/dissipative/step/method.h"
#include "rom/dissipative/step/step.h"
#include "rom/paper/method.h"
#include "tests/support/samples.h"

static double lyapunov(const fsi_energy *energy, long p, const double *state)
{
    double f[DOF];
    return fsi_dot(p, state, state) / 2 + fsi_energy_force(energy, state + p, f);
}

/* The sanitizers look for faults of memory, which a short run shows as well. */
#ifdef __SANITIZE_ADDRESS__
enum { LONG_RUN = 100000 };
#else
enum { LONG_RUN = 1000000 };
#endif

/* V may rise by round-off only. It must also fall in all, or a step that did nothing would pass. */
static void check_lyapunov(fsi_dynamics f, const fsi_energy *energy, double wildness, long steps)
{
    void *run;
    OK(f.method->new_run(ctx, &f, &run));
    f.method->begin(run, sample_state(f.p, wildness), &(fsi_conditions){0});
    const double first = lyapunov(energy, f.p, f.method->state_of(run));
    double V = first;
    for (long k = 0; k < steps; k++) {
        const double before = V;
        assert_true(f.method->advance(run));
        V = lyapunov(energy, f.p, f.method->state_of(run));
        REQUIRE(V <= before + 1e-12 * first, "V rose from %.17g to %.17g in step %ld", before, V,
                k);
    }
    assert_true(V < first * (1 - 1e-6));
}

static fsi_certificate certificate_of(const fsi_dissipative *model, double dt)
{
    fsi_dynamics f = fsi_dissipative_dynamics(model);
    fsi_certificate certificate;
    f.dt = dt;
    OK(fsi_certify(ctx, &f, &certificate));
    return certificate;
}

TEST(the_papers_step_never_raises_v_for_a_quadratic_energy)
{
    for (int k = 0; k < 6; k++) {
        const fsi_cell cell = sample_cell(&fsi_midpoint_rule, 2 + 3 * k,
                                          k % 2 ? LINEAR_SPRINGS : IDENTITY, k < 3 ? 0.1 : 3);
        fsi_scale(cell.model.p, 1e-3, cell.model.D.a);
        check_lyapunov(fsi_cell_dynamics(&cell), &cell.model.energy, 1, LONG_RUN / 10);
    }
}

TEST(the_discrete_gradient_step_never_raises_v)
{
    for (energy_kind kind = SPRINGS; kind < ENERGIES; kind++) {
        fsi_dissipative model = sample_model(3, kind, 0, 0.2);
        fsi_scale(model.p, 1e-4, model.D.a); /* so that it stays wild */
        if (kind == LEARNED)
            add_random_weight(&model, FSI_W_damping, 1e-7);
        check_lyapunov(fsi_dissipative_dynamics(&model), &model.energy, kind == LEARNED ? 100 : 5,
                       kind == LEARNED || kind == SPRINGS ? LONG_RUN : 3000);
    }
}

TEST(flow_coupling_never_raises_v)
{
    for (int k = 0; k < 4; k++) {
        fsi_dissipative model = sample_model(4, k % 2 ? SPRINGS : LINEAR_SPRINGS, 4, 0.05);
        add_random_weight(&model, FSI_W_leak, k < 2 ? 0 : 4);
        check_lyapunov(fsi_dissipative_dynamics(&model), &model.energy, 2, 10000);
    }
}

/* Over the equation, V changes by exactly mᵀ W m. What follows it only lowers V. */
TEST(every_term_keeps_the_energy_balance)
{
    enum { P = 3 };
    for (const fsi_dissipative_term *const *term = fsi_dissipative_terms; *term; term++) {
        fsi_dissipative model = sample_model(P, SPRINGS, (*term)->weight == FSI_W_B ? 3 : 0, 0.1);
        fsi_dissipative_run stepper;
        const fsi_equation *eq = &stepper.eq;
        double Wm[P], f[DOF];
        add_random_weight(&model, (*term)->weight, 0.01);
        OK(fsi_dissipative_run_new(ctx, &model, &stepper));
        fsi_dissipative_start(&stepper, sample_state(P, 0.2));
        for (int k = 0; k < 50; k++) {
            assert_true(fsi_undivided_step(&stepper));
            const double V_end =
                fsi_dot(P, eq->z, eq->z) / 2 + fsi_energy_force(&model.energy, eq->x_end, f);
            fsi_gemv(1, eq->W, eq->m, 0, Wm);
            NEAR(V_end - eq->V_start, fsi_dot(P, eq->m, Wm), 1e-13);
            assert_true(fsi_lyapunov(&stepper) <= V_end);
        }
    }
}

TEST(a_weight_outside_its_constraint_loses_the_certificate)
{
    for (fsi_weight id = 0; id < FSI_TABLED_WEIGHTS; id++) {
        const fsi_constraint constraint = fsi_weight_specs[id].constraint;
        fsi_dissipative model = sample_model(3, SPRINGS, 0, 0.1);
        if (constraint == FSI_FREE || constraint == FSI_DIRECTED)
            continue;
        add_random_weight(&model, id, 0.01);
        fsi_copy(DOF, bumpy_ring(0.1), model.x_initial.a);
        assert_int_equal(certificate_of(&model, 1).guarantee, FSI_GLOBALLY_STABLE);
        fsi_weight_of(&model, id).a[0] = constraint == FSI_NOT_NEGATIVE ? -1e-9 : 1e-9;
        assert_int_equal(certificate_of(&model, 1).guarantee, FSI_UNCERTIFIED);
    }
}

TEST(a_general_system_and_its_canonical_form_give_the_same_x)
{
    enum { P = 5 };
    fsi_dissipative general = sample_model(P, SPRINGS, 0, 0.2), canonical;
    const fsi_mat root = random_matrix(P, P, 0.2);
    double *start = sample_state(P, 0.1);
    fsi_dissipative_run a, b;
    fsi_mat_zero(general.D);
    fsi_gemm(-1, root, fsi_t(root), 1, general.S); /* now any W with W + Wᵀ ≤ 0 */
    OK(fsi_dissipative_clone(ctx, &general, &canonical));
    OK(fsi_dissipative_run_new(ctx, &general, &a));
    OK(fsi_dissipative_run_new(ctx, &canonical, &b));
    fsi_dissipative_start(&a, start);
    OK(fsi_dissipative_set_system(ctx, &canonical, general.S, general.R, fsi_view(start, 1, P)));
    fsi_dissipative_start(&b, start);
    for (int k = 0; k < 200; k++)
        assert_true(fsi_dissipative_step(&a) && fsi_dissipative_step(&b));
    for (long j = 0; j < DOF; j++)
        NEAR(b.eq.x[j], a.eq.x[j], 1e-10);
    assert_int_equal(certificate_of(&canonical, 1).guarantee, FSI_GLOBALLY_STABLE);
    assert_int_equal(certificate_of(&general, 1).guarantee, FSI_UNCERTIFIED);
}

/* x'' + 0.2 x' + 0.25 x = 0 in steps of 0.5. */
TEST(the_spectrum_is_that_of_the_oscillator)
{
    fsi_dissipative model;
    OK(fsi_dissipative_new(ctx, 1, 1, &model));
    model.energy = fsi_energy_of(&fsi_identity_law, (fsi_mat){0}, 1);
    model.R.a[0] = model.x_initial.a[0] = 0.5;
    model.D.a[0] = -0.2;
    const fsi_certificate c = certificate_of(&model, 0.5);
    NEAR(c.continuous.re[0], -0.2, 1e-14);
    NEAR(c.continuous.im[0], 2 * sqrt(0.24), 1e-14);
    NEAR(c.spectral_radius, sqrt((1.9 * 1.9 + 0.24) / (2.1 * 2.1 + 0.24)), 1e-14);
    NEAR(c.equilibrium[0], 0, 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_papers_step_never_raises_v_for_a_quadratic_energy),
        CASE(the_discrete_gradient_step_never_raises_v),
        CASE(flow_coupling_never_raises_v),
        CASE(every_term_keeps_the_energy_balance),
        CASE(a_weight_outside_its_constraint_loses_the_certificate),
        CASE(a_general_system_and_its_canonical_form_give_the_same_x),
        CASE(the_spectrum_is_that_of_the_oscillator)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
