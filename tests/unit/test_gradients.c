#include "rom/fit/refine.h"
#include "rom/paper/batch.h"
#include "tests/unit/samples.h"

static void check_entry(fsi_bptt *bptt, double *parameter, double expected, double tolerance)
{
    const double h = 1e-6, kept = *parameter;
    fsi_gradient unused;
    *parameter = kept + h;
    const double ahead = fsi_bptt_run(bptt, &unused);
    *parameter = kept - h;
    NEAR(expected, (ahead - fsi_bptt_run(bptt, &unused)) / (2 * h),
         tolerance * (1 + fabs(expected)));
    *parameter = kept;
}

static void check_backpropagation(fsi_step_kind step, energy_kind kind, long p, double size,
                                  bool drifts)
{
    fsi_model model = sample_model(p, kind, 0, size);
    fsi_dataset data = sample_data();
    data.count = p == 32 ? 1 : 2; /* one series of that size has a product of its own */
    const double tolerance = step == FSI_ODE ? 1e-3 : 1e-5;
    fsi_bptt *bptt, *probe;
    fsi_gradient g;
    model.step = step;
    model.drift = drifts ? random_vector(DOF, 0.01) : NULL;
    OK(fsi_bptt_new(ctx, &model, &data, &bptt));
    OK(fsi_bptt_new(ctx, &model, &data, &probe));
    assert_true(fsi_bptt_run(bptt, &g) > 0);
    for (long k = 0; k < p * p; k++)
        check_entry(probe, &model.S.a[k], g.W.a[k], tolerance);
    for (long k = 0; k < p * DOF; k++)
        check_entry(probe, &model.R.a[k], g.R.a[k], tolerance);
    for (long k = 0; k < p; k++)
        check_entry(probe, &model.z_initial[k], g.z[k], tolerance);
    for (long k = 0; drifts && k < DOF; k++)
        check_entry(probe, &model.drift[k], g.drift[k], tolerance);
}

TEST(backpropagation_matches_differences)
{
    for (energy_kind kind = 0; kind < LEARNED; kind++) {
        check_backpropagation(FSI_LINEARISED, kind, kind % 2 ? 3 : 4, 0.07, kind % 2);
        check_backpropagation(FSI_EULER, kind, 3, 0.05, kind % 2);
    }
    check_backpropagation(FSI_LINEARISED, SPRINGS, 18, 0.3, false); /* too stiff to iterate on */
    check_backpropagation(FSI_LINEARISED, TARGETS, 32, 0.05, true);
    check_backpropagation(FSI_ODE, SPRINGS, 3, 0.05, false);
}

/* So large a model that each series is a group of its own. */
TEST(groups_of_series_add_up_to_the_whole)
{
    fsi_model model = sample_model(450, SPRINGS, 0, 0.003);
    const fsi_dataset data = sample_data();
    fsi_bptt *whole;
    fsi_batch *groups;
    fsi_gradient expected, sum;
    model.step = FSI_LINEARISED;
    OK(fsi_bptt_new(ctx, &model, &data, &whole));
    OK(fsi_batch_new(ctx, &model, &data, &groups));
    NEAR(fsi_batch_run(groups, &sum) / fsi_bptt_run(whole, &expected), 1, 1e-13);
    fsi_mat_add(-1, expected.R, 1, sum.R);
    NEAR(fsi_mat_norm(sum.R) / fsi_mat_norm(expected.R), 0, 1e-12);
    NEAR(sum.W.a[1] / expected.W.a[1] + sum.z[0] / expected.z[0], 2, 1e-9);
}

static void nudge(const fsi_fit_plan *plan, long k, double change, fsi_fitted *fitted)
{
    const long own = k - plan->parameters.count;
    if (own < 0)
        fsi_parameter_add(&plan->parameters, k, change, &fitted->model);
    else
        fitted->starts.a[own] += change;
}

static void check_sensitivities(energy_kind kind, long flow_degree)
{
    enum { P = 3, MOST = 200 };
    fsi_fitted fitted = {sample_model(P, kind, flow_degree, 0.08), random_matrix(2, P + DOF, 0.5)};
    const fsi_dataset data = sample_data();
    fsi_parameter list[MOST] = {
        {FSI_FIT_D, 1, 0}, {FSI_FIT_S, 2, 0}, {FSI_FIT_R, 0, 1}, {FSI_FIT_R, 2, 0}};
    fsi_fit_plan plan = {{list, 4, random_matrix(2, fitted.model.R.cols, 1)}, .own = P + DOF};
    if (flow_degree) {
        fitted.model.leak = 0.01;
        list[plan.parameters.count++] = (fsi_parameter){FSI_FIT_LEAK, 0, 0};
    }
    if (kind == LEARNED) {
        fitted.model.damping = random_matrix(P, FSI_DAMPING_TERMS, 0.01);
        fitted.model.damping_energy = 0.5;
        for (long j = 0; j < FSI_DAMPING_TERMS; j++)
            list[plan.parameters.count++] = (fsi_parameter){FSI_FIT_DAMPING, 1, j};
        for (long j = 0; j < fsi_learned_parameter_count(fitted.model.energy.terms); j++)
            list[plan.parameters.count++] = (fsi_parameter){FSI_FIT_ENERGY, 0, j};
    }
    for (long s = 0; s < 2; s++)
        fsi_copy(DOF, data.series[s].x.a, fsi_row(fitted.starts, s) + P);
    const double h = 1e-6;
    double gradient[MOST], unused[MOST], ahead, behind;
    OK(fsi_fit_gradient(ctx, &data, &plan, &fitted, &ahead, gradient));
    for (long k = 0; k < plan.parameters.count + 2 * plan.own; k++) {
        nudge(&plan, k, h, &fitted);
        OK(fsi_fit_gradient(ctx, &data, &plan, &fitted, &ahead, unused));
        nudge(&plan, k, -2 * h, &fitted);
        OK(fsi_fit_gradient(ctx, &data, &plan, &fitted, &behind, unused));
        nudge(&plan, k, h, &fitted);
        NEAR(gradient[k], (ahead - behind) / (2 * h), 1e-6 * (1 + fabs(gradient[k])));
    }
}

TEST(forward_sensitivities_match_differences)
{
    for (energy_kind kind = 0; kind < ENERGIES; kind++)
        check_sensitivities(kind, 0);
    check_sensitivities(LINEAR_SPRINGS, 4);
    check_sensitivities(SPRINGS, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(backpropagation_matches_differences),
                                       CASE(groups_of_series_add_up_to_the_whole),
                                       CASE(forward_sensitivities_match_differences)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
