#include "ib2d/setup/folder.h"
#include "ib2d/simulation.h"
#include "rom/dissipative/fitter/refine.h"
#include "rom/dissipative/step/step.h"
#include "rom/paper/batch.h"
#include "tests/support/allocations.h"
#include "tests/support/samples.h"

#include <gsl/gsl_vector.h>

TEST(the_watch_sees_a_librarys_allocation)
{
    const long before = allocations;
    gsl_vector_free(gsl_vector_alloc(1));
    assert_true(allocations > before);
}

/* The first step may start threads. */
static void check_flow(const char *folder, const char *key, int threads)
{
    static fsi_options options;
    fsi_case *c;
    fsi_sim *sim;
    ctx->threads = threads;
    OK(fsi_options_init(ctx, &options));
    OK(fsi_option_assign(ctx, &options, key));
    OK(fsi_case_load(ctx, folder, &options, &c));
    OK(fsi_sim_new(ctx, &c->options, c->folder, 0, &sim));
    OK(fsi_sim_step(ctx, sim));
    const long before = allocations;
    for (int k = 0; k < 3; k++)
        OK(fsi_sim_step(ctx, sim));
    assert_int_equal(allocations, before);
}

TEST(a_time_step)
{
    check_flow("cases/rubber_band_linear", "fom.Nx=30", 1);
    check_flow("cases/rubber_band_linear", "fom.Nx=74", 1); /* FFTW takes scratch for 37 */
    check_flow("cases/rubber_band_linear", "fom.Ny=94", 1);
    check_flow("cases/rubber_band_linear", "fom.Ny=2048", 2);
    check_flow("cases/rubber_band_linear", "fom.Nx=2048", 1);
    check_flow("cases/flag", "fom.scheme=conservative", 2);
    check_flow("cases/jellyfish", "fom.scheme=ib2d", 1);
}

TEST(a_model_step_and_an_iteration_of_adam)
{
    for (energy_kind kind = 0; kind < LEARNED; kind++) {
        const fsi_cell model = sample_cell(&fsi_midpoint_rule, 20, kind, 0.05);
        const fsi_dissipative flow = sample_model(4, kind, 4, 0.05);
        const fsi_dataset data = sample_data();
        fsi_dissipative_run stepper;
        fsi_batch *batch;
        fsi_gradient gradient;
        const double *start = sample_state(flow.p, 0.1);
        OK(fsi_dissipative_run_new(ctx, &flow, &stepper));
        OK(fsi_batch_new(ctx, &model, &data, &batch));
        assert_true(fsi_batch_run(batch, &gradient) > 0);
        const long before = allocations;
        fsi_dissipative_start(&stepper, start);
        assert_true(fsi_dissipative_step(&stepper) && fsi_batch_run(batch, &gradient) > 0);
        assert_int_equal(allocations, before);
    }
}

TEST(an_iteration_of_refinement)
{
    const fsi_dataset data = sample_data();
    fsi_unknown list[] = {{FSI_W_S, 2, 0}, {FSI_W_R, 0, 1}};
    const fsi_dissipative_fit start = {.model = sample_model(3, SPRINGS, 0, 0.1),
                                       .starts = random_matrix(2, 3 + DOF, 0.5)};
    fsi_fit_plan plan = {{list, 2, random_matrix(2, DOF, 1)}, .own = 3, .horizon = 10};
    long counts[3];
    for (long k = 0; k < 3; k++) {
        fsi_dissipative_fit fitted;
        plan.iterations = 1 + k;
        OK(fsi_dissipative_fit_clone(ctx, &start, &fitted));
        const long before = allocations;
        OK(fsi_refine(ctx, &data, &plan, &fitted));
        counts[k] = allocations - before;
        assert_int_equal(fitted.losses.cols, plan.iterations);
    }
    assert_int_equal(counts[2], counts[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(the_watch_sees_a_librarys_allocation), CASE(a_time_step),
        CASE(a_model_step_and_an_iteration_of_adam), CASE(an_iteration_of_refinement)};
    watching = true;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
