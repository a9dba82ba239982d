#include "rom/dissipative/fitter/residuals.h"
#include "rom/dissipative/terms/terms.h"
#include "rom/paper/batch.h"
#include "rom/peers/ode.h"
#include "tests/support/samples.h"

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

static void check_backpropagation(const fsi_cell_rule *rule, energy_kind kind, long p, double size,
                                  bool drifts)
{
    fsi_cell cell = sample_cell(rule, p, kind, size);
    fsi_dataset data = sample_data();
    data.count = p == 32 ? 1 : 2; /* one series of that size has a product of its own */
    const double tolerance = rule == &fsi_ode_rule ? 1e-3 : 1e-5;
    fsi_bptt *bptt, *probe;
    fsi_gradient g;
    cell.drift = drifts ? random_vector(DOF, 0.01) : NULL;
    OK(fsi_bptt_new(ctx, &cell, &data, &bptt));
    OK(fsi_bptt_new(ctx, &cell, &data, &probe));
    assert_true(fsi_bptt_run(bptt, &g) > 0);
    for (long k = 0; k < p * p; k++)
        check_entry(probe, &cell.model.S.a[k], g.W.a[k], tolerance);
    for (long k = 0; k < p * DOF; k++)
        check_entry(probe, &cell.model.R.a[k], g.R.a[k], tolerance);
    for (long k = 0; k < p; k++)
        check_entry(probe, &cell.model.z_initial.a[k], g.z[k], tolerance);
    for (long k = 0; drifts && k < DOF; k++)
        check_entry(probe, &cell.drift[k], g.drift[k], tolerance);
}

TEST(backpropagation_matches_differences)
{
    for (energy_kind kind = 0; kind < LEARNED; kind++) {
        check_backpropagation(&fsi_midpoint_rule, kind, kind % 2 ? 3 : 4, 0.07, kind % 2);
        check_backpropagation(&fsi_euler_rule, kind, 3, 0.05, kind % 2);
    }
    check_backpropagation(&fsi_midpoint_rule, SPRINGS, 18, 0.3,
                          false); /* too stiff to iterate on */
    check_backpropagation(&fsi_midpoint_rule, TARGETS, 32, 0.05, true);
    check_backpropagation(&fsi_ode_rule, SPRINGS, 3, 0.05, false);
}

/* So large a model that each series is a group of its own. */
TEST(groups_of_series_add_up_to_the_whole)
{
    fsi_cell model = sample_cell(&fsi_midpoint_rule, 450, SPRINGS, 0.003);
    const fsi_dataset data = sample_data();
    fsi_bptt *whole;
    fsi_batch *groups;
    fsi_gradient expected, sum;
    OK(fsi_bptt_new(ctx, &model, &data, &whole));
    OK(fsi_batch_new(ctx, &model, &data, &groups));
    NEAR(fsi_batch_run(groups, &sum) / fsi_bptt_run(whole, &expected), 1, 1e-13);
    fsi_mat_add(-1, expected.R, 1, sum.R);
    NEAR(fsi_mat_norm(sum.R) / fsi_mat_norm(expected.R), 0, 1e-12);
    NEAR(sum.W.a[1] / expected.W.a[1] + sum.z[0] / expected.z[0], 2, 1e-9);
}

static void nudge(const fsi_fit_plan *plan, long k, double change, fsi_dissipative_fit *fitted)
{
    const long own = k - plan->unknowns.count;
    if (own < 0)
        fsi_move_unknown(&plan->unknowns, k, change, &fitted->model);
    else
        fitted->starts.a[own] += change;
}

/* In every parameter of a model with this term, and in the starts. */
static void check_sensitivities(energy_kind kind, const fsi_dissipative_term *term, bool with_flow)
{
    enum { P = 3 };
    fsi_dissipative_fit fitted = {.model = sample_model(P, kind, with_flow ? 4 : 0, 0.08),
                                  .starts = random_matrix(2, P + DOF, 0.5)};
    const fsi_dissipative *model = &fitted.model;
    const fsi_dataset data = sample_data();
    fsi_fit_plan plan = {.own = P + DOF};
    add_random_weight(&fitted.model, term->weight, 0.01);
    OK(fsi_unknowns_new(ctx, model, random_matrix(2, with_flow ? model->B.cols : DOF, 1),
                        &plan.unknowns));
    for (fsi_weight id = 0; id <= FSI_W_energy; id++)
        for (long i = 0;
             id != FSI_W_z_initial && id != FSI_W_x_initial && i < fsi_weight_of(model, id).rows;
             i++)
            fsi_add_unknown_row(&plan.unknowns, model, id, i);
    for (long s = 0; s < 2; s++)
        fsi_copy(DOF, data.series[s].x.a, fsi_row(fitted.starts, s) + P);
    const double h = 1e-6;
    fsi_residuals residuals;
    fsi_normal_equations normal;
    OK(fsi_residuals_new(ctx, &data, &plan, model, &residuals));
    OK(fsi_normal_new(ctx, plan.unknowns.count, data.count, plan.own, &normal));
    fsi_sum_residuals(&residuals, fitted.starts, INFINITY, &normal);
    for (long k = 0; k < plan.unknowns.count + 2 * plan.own; k++) {
        const double gradient = 2 * *fsi_normal_gradient(&normal, k);
        nudge(&plan, k, h, &fitted);
        const double ahead = fsi_sum_residuals(&residuals, fitted.starts, INFINITY, NULL);
        nudge(&plan, k, -2 * h, &fitted);
        const double behind = fsi_sum_residuals(&residuals, fitted.starts, INFINITY, NULL);
        nudge(&plan, k, h, &fitted);
        NEAR(gradient, (ahead - behind) / (2 * h), 1e-6 * (1 + fabs(gradient)));
    }
}

TEST(forward_sensitivities_match_differences)
{
    for (energy_kind kind = 0; kind < ENERGIES; kind++)
        check_sensitivities(kind, fsi_dissipative_terms[0], false);
    for (const fsi_dissipative_term *const *term = fsi_dissipative_terms; *term; term++) {
        const fsi_weight weight = (*term)->weight;
        check_sensitivities(LINEAR_SPRINGS, *term, weight != FSI_W_R);
        check_sensitivities(SPRINGS, *term, weight == FSI_W_B);
        if (weight != FSI_W_leak) /* which is fitted only where the energy is known */
            check_sensitivities(LEARNED, *term, weight == FSI_W_B);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(backpropagation_matches_differences),
                                       CASE(groups_of_series_add_up_to_the_whole),
                                       CASE(forward_sensitivities_match_differences)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
