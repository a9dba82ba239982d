/* The two proofs of docs/readout.md, on random weights, and the step against exact solutions. */
#include "rom/forecaster/runner.h"
#include "rom/readout/model/method.h"
#include "rom/readout/model/proof.h"
#include "rom/readout/model/step.h"
#include "tests/support/check.h"

enum { STEPS = 100000, MODELS = 6, STATES = 5 };

static int pick(int count)
{
    return (int)fsi_uniform(&generator, 0, count);
}

static void add_rate(fsi_readout *m, fsi_rate_kind kind, int i, int j, int law, double size)
{
    fsi_rate *rate = &m->rates[m->n_rates++];
    *rate = (fsi_rate){(int)kind, i, j, law, pick(2), {size * fsi_normal(&generator)}};
    for (int t = 1; t < m->n_trends; t++)
        rate->c[t] = fsi_normal(&generator);
}

/* Laws 0 and 1 are 1 and u; then come three Bernstein polynomials, and products of bounded factors.
 */
static fsi_readout *random_model(bool has_source, int n_parameters, double size)
{
    static const fsi_factor bounded[] = {FSI_SATURATED_Z, FSI_SATURATED_NORM, FSI_SATURATED_U,
                                         FSI_RHO,         FSI_DRAG_LAW,       FSI_FRICTION_LAW};
    enum { FIRST_BERNSTEIN = 2, FIRST_PRODUCT = 5, LAWS = 12 };
    fsi_readout *m = fsi_alloc(ctx, 1, sizeof *m);
    REQUIRE(m, "no memory");
    *m = (fsi_readout){.p = STATES,
                       .n_inputs = 1,
                       .n_parameters = n_parameters,
                       .substeps = 1,
                       .bernstein_degree = 2,
                       .n_trends = 1 + n_parameters,
                       .n_laws = LAWS,
                       .level = 3,
                       .inputs = {{0, 1, 0}},
                       .parameters = {{0, 1, 0}},
                       .trends = {{-1, FSI_UNITY, 0}, {-1, FSI_PARAMETER, 0}},
                       .laws = {{-1, FSI_UNITY, 0}, {-1, FSI_U, 0}}};
    for (int k = FIRST_BERNSTEIN; k < FIRST_PRODUCT; k++) {
        m->laws[k] = (fsi_basis_function){-1, FSI_BERNSTEIN, k - FIRST_BERNSTEIN};
        if (has_source)
            add_rate(m, FSI_RATE_GROWTH, 0, 1, k, 0.3);
    }
    m->rates[m->n_rates - has_source].c[0] = 0.4; /* so that a source never fades by itself */
    for (int k = FIRST_PRODUCT; k < LAWS; k++) {
        const fsi_factor factor = bounded[pick((int)FSI_COUNT(bounded))];
        m->laws[k] = (fsi_basis_function){pick(2) ? -1 : k - 1, (int)factor,
                                          factor == FSI_SATURATED_Z ? pick(STATES) : 0};
        add_rate(m, FSI_RATE_ROTATION, k % STATES, (k + 1 + pick(STATES - 1)) % STATES, pick(2) * k,
                 size);
        add_rate(m, FSI_RATE_DAMPING, k % STATES, k % STATES, k, 1e-4 * size);
    }
    return m;
}

static void begin_at_random(const fsi_readout *m, double size, fsi_readout_run *run)
{
    fsi_readout_begin(m, (double[]){10 * fsi_normal(&generator)}, NULL, run);
    fsi_copy(STATES, random_vector(STATES, size), run->z);
}

TEST(a_source_never_takes_the_energy_past_its_level)
{
    static fsi_readout_run run;
    double closest = 0;
    for (int k = 0; k < MODELS; k++) {
        fsi_readout *m = random_model(true, k % 2, k < 4 ? 0.3 : 100);
        m->substeps = 1 + k / 3;
        begin_at_random(m, k % 3 ? 0.1 : 1e9, &run);
        const double level = fsi_level_of(m);
        double V = fsi_inner(STATES, run.z, run.z) / 2;
        for (long step = 0; step < STEPS; step++) {
            const double before = V;
            fsi_readout_advance(m, &run, (double[]){1e6 * fsi_normal(&generator)});
            V = fsi_inner(STATES, run.z, run.z) / 2;
            REQUIRE(V <= fmax(level, before * (1 + 1e-9)), "V rose from %g to %g", before, V);
            closest = fmax(closest, V < level ? V / m->level : 0);
        }
    }
    REQUIRE(closest > 0.9, "no source came near its level");
}

/* The input acts at the middle of the step, where the cubic through four samples has this value. */
TEST(the_energy_gains_at_most_the_work_of_the_input)
{
    static fsi_readout_run run;
    for (int k = 0; k < MODELS; k++) {
        fsi_readout *m = random_model(false, k % 2, k < 4 ? 0.3 : 100);
        double u[4] = {0};
        add_rate(m, FSI_RATE_FORCING, 1, 1, 1, 1);
        begin_at_random(m, k % 3 ? 0.1 : 1e9, &run);
        for (long step = 0; step < STEPS; step++) {
            const double before = fsi_inner(STATES, run.z, run.z) / 2, z = run.z[1];
            fsi_copy(3, u, u + 1);
            u[0] = (step % 1000 < 500) * 1e6 * fsi_normal(&generator);
            fsi_readout_advance(m, &run, u);
            const double after = fsi_inner(STATES, run.z, run.z) / 2,
                         force = run.weights[m->n_rates - 1] *
                                 (5 * u[0] + 15 * u[1] - 5 * u[2] + u[3]) / 16,
                         work = (z + run.z[1]) / 2 * force;
            REQUIRE(after - before <= work + 1e-9 * (before + after), "V gained %g from %g",
                    after - before, work);
        }
    }
}

/* z₀' = ω z₁, z₁' = −ω z₀ − d z₁ + sin(Ω t) settles to z₀ = Im(ω exp(iΩt) / (ω² − Ω² + i d Ω)). */
TEST(substeps_converge_on_the_forced_oscillator)
{
    static fsi_readout m = {.p = 2,
                            .n_inputs = 1,
                            .n_trends = 1,
                            .n_laws = 2,
                            .n_rates = 3,
                            .level = 1,
                            .inputs = {{0, 1, 0}},
                            .trends = {{-1, FSI_UNITY, 0}},
                            .laws = {{-1, FSI_UNITY, 0}, {-1, FSI_U, 0}},
                            .rates = {{FSI_RATE_ROTATION, 0, 1, 0, 0, {0.3}},
                                      {FSI_RATE_DAMPING, 1, 1, 0, 0, {0.2}},
                                      {FSI_RATE_FORCING, 1, 1, 1, 0, {1}}}};
    static fsi_readout_run run;
    const double rate = 0.1, t = 400, re = 0.09 - rate * rate, im = 0.2 * rate,
                 exact = 0.3 * (re * sin(rate * t) - im * cos(rate * t)) / (re * re + im * im);
    double errors[2];
    for (int k = 0; k < 2; k++) {
        m.substeps = 1 + k;
        fsi_readout_begin(&m, NULL, NULL, &run);
        for (int step = 1; step <= t; step++)
            fsi_readout_advance(&m, &run, (double[]){sin(rate * step)});
        errors[k] = run.z[0] - exact;
    }
    NEAR(errors[1], 0, 2e-3);
    NEAR(errors[0] / errors[1], 4, 0.3);
}

/* z stays at 0, and x is one point that is read out as (1, 2), plus half a unit in each step of any
 * travel or drift. */
static void check_travel(const double *velocity, const double *drift, bool is_bounded)
{
    static const double C[] = {1, 2};
    const fsi_readout m = {.p = 1,
                           .l = 2,
                           .substeps = 1,
                           .n_trends = 1,
                           .n_laws = 1,
                           .n_features = 1,
                           .level = 1,
                           .trends = {{-1, FSI_UNITY, 0}},
                           .laws = {{-1, FSI_UNITY, 0}},
                           .features = {{-1, FSI_UNITY, 0}},
                           .C = C,
                           .travel = velocity};
    fsi_dynamics dynamics = fsi_readout_dynamics(&m);
    const fsi_conditions given = {0};
    fsi_runner runner;
    fsi_certificate certificate;
    double x[2];
    dynamics.dt = 1;
    dynamics.drift = drift;
    OK(fsi_runner_new(ctx, &dynamics, &runner));
    fsi_runner_start(&runner, (double[]){0, 0, 0}, &given);
    assert_true(fsi_runner_at(&runner, 1000, x));
    NEAR(x[0], is_bounded ? 1 : 501, 1e-12);
    OK(fsi_certify(ctx, &dynamics, &certificate));
    assert_int_equal(certificate.guarantee, FSI_GLOBALLY_STABLE);
    assert_int_equal(certificate.bounds_x, is_bounded);
    assert_int_equal(strstr(certificate.statement, "does not bound x") == NULL, is_bounded);
}

TEST(a_body_that_travels_or_drifts_is_not_certified_as_bounded)
{
    check_travel(NULL, NULL, true);
    check_travel((double[]){0.5, 0}, NULL, false);
    check_travel(NULL, (double[]){0.5, 0}, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_source_never_takes_the_energy_past_its_level),
        CASE(the_energy_gains_at_most_the_work_of_the_input),
        CASE(substeps_converge_on_the_forced_oscillator),
        CASE(a_body_that_travels_or_drifts_is_not_certified_as_bounded)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
