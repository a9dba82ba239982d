#include "tests/support/check.h"

#include <fsirom.h>
#include <locale.h>
#include <signal.h>

static fsirom_error error;

#define WORKS(call) REQUIRE((call) == FSIROM_OK, "%s", error.message)

/* The vortex u = sin x cos y on a box of 2π decays as exp(−2νt). */
TEST(a_simulation_shows_its_fields)
{
    enum { N = 32 };
    const char *const keys[] = {"fom.Nx=32",
                                "fom.Ny=32",
                                "fom.Lx=6.283185307179586",
                                "fom.Ly=6.283185307179586",
                                "fom.mu=0.5",
                                "fom.rho=1",
                                "fom.dt=0.01",
                                "fom.flow_velocity=0 0",
                                NULL};
    fsirom_simulation *simulation;
    double u[N * N];
    WORKS(fsirom_simulation_new("taylor_green", &(fsirom_options){.keys = keys}, &simulation,
                                &error));
    for (int k = 0; k < 50; k++)
        WORKS(fsirom_simulation_step(simulation, &error));
    WORKS(fsirom_simulation_field(simulation, FSIROM_U, u, &error));
    NEAR(fsirom_simulation_describe(simulation).time, 0.5, 1e-15);
    NEAR(u[N / 4], exp(-0.5), 2e-3);
    assert_int_equal(fsirom_simulation_field(simulation, FSIROM_CONCENTRATION, u, NULL),
                     FSIROM_BAD_INPUT);
    fsirom_simulation_free(simulation);
}

static void count_warning(void *count, const char *text)
{
    *(int *)count += strstr(text, "too large") != NULL;
}

TEST(a_blow_up_is_foretold_and_stays)
{
    int warnings = 0, steps = 0;
    const fsirom_options options = {(const char *[]){"fom.dt=0.05", NULL}, 1, count_warning,
                                    &warnings};
    fsirom_simulation *simulation;
    WORKS(fsirom_simulation_new("cases/rubber_band_linear", &options, &simulation, &error));
    while (steps < 1000 && fsirom_simulation_step(simulation, NULL) == FSIROM_OK)
        steps++;
    assert_int_equal(fsirom_simulation_step(simulation, &error), FSIROM_FAILED);
    assert_true(warnings == 1 && strstr(error.message, "blew up") &&
                fsirom_simulation_describe(simulation).steps == steps);
    fsirom_simulation_free(simulation);
}

/* The stored record is exp(−0.02 t) cos t. */
TEST(warm_up_finds_a_new_phase)
{
    double time[8], x[8], value = NAN;
    fsirom_model *model;
    fsirom_forecast *forecast;
    for (int k = 0; k < 8; k++) {
        time[k] = 0.3 * k;
        x[k] = exp(-0.02 * time[k]) * sin(time[k]);
    }
    WORKS(fsirom_train_files((const char *[]){"tests/stored/1/wave.csv"}, 1, NULL, NULL, &model,
                             &error));
    assert_int_equal(
        fsirom_forecast_new(model, &(fsirom_series){4, 2, time, x, 0}, &forecast, &error),
        FSIROM_BAD_INPUT);
    WORKS(fsirom_forecast_new(model, &(fsirom_series){8, 1, time, x, 0}, &forecast, &error));
    for (int k = 0; k < 200; k++)
        WORKS(fsirom_forecast_step(forecast, &value, &error));
    NEAR(value, exp(-1) * sin(50), 1e-4);
    fsirom_forecast_free(forecast);
    fsirom_model_free(model);
}

/* x' = −a x + sin(0.3 t) from x = 0. */
static double lagging(double a, double t)
{
    return (a * sin(0.3 * t) - 0.3 * cos(0.3 * t) + 0.3 * exp(-a * t)) / (a * a + 0.09);
}

TEST(a_step_takes_its_input_and_a_forecast_its_parameter)
{
    enum { RUNS = 3, SAMPLES = 120 };
    static double time[SAMPLES], u[SAMPLES], x[RUNS][SAMPLES];
    const double rates[RUNS] = {0.2, 0.25, 0.3}, unseen = 0.27;
    const fsirom_options options = {.keys =
                                        (const char *[]){"rom.latent=2", "rom.iterations=8", NULL}};
    fsirom_series series[RUNS];
    fsirom_conditions given[RUNS];
    fsirom_model *model;
    fsirom_forecast *forecast;
    double value = NAN;
    for (int run = 0; run < RUNS; run++) {
        for (int k = 0; k < SAMPLES; k++) {
            u[k] = sin(0.3 * (time[k] = k));
            x[run][k] = lagging(rates[run], k);
        }
        series[run] = (fsirom_series){SAMPLES, 1, time, x[run], 0};
        given[run] = (fsirom_conditions){1, u, 1, &rates[run]};
    }
    WORKS(fsirom_train_given(series, given, RUNS, (const char *[]){"a"}, NULL, &options, &model,
                             &error));
    const fsirom_model_facts facts = fsirom_model_certificate(model);
    assert_true(facts.is_passive && facts.inputs == 1 &&
                strcmp(facts.parameter_names[0], "a") == 0);
    assert_int_equal(fsirom_forecast_new(model, NULL, &forecast, &error), FSIROM_BAD_INPUT);
    WORKS(fsirom_forecast_given(model, NULL, &(fsirom_conditions){1, u, 1, &unseen}, NULL,
                                &forecast, &error));
    assert_int_equal(fsirom_forecast_step(forecast, &value, &error), FSIROM_BAD_INPUT);
    assert_int_equal(fsirom_forecast_flow(forecast, &value, &error), FSIROM_BAD_INPUT);
    for (int k = 1; k <= 300; k++)
        WORKS(fsirom_forecast_drive(forecast, (double[]){sin(0.3 * k)}, &value, &error));
    NEAR(value, lagging(unseen, 300), 0.03);
    fsirom_forecast_free(forecast);
    fsirom_model_free(model);
}

TEST(bad_input_gives_a_message_and_no_object)
{
    const double backwards[] = {1, 0};
    fsirom_model *model;
    fsirom_simulation *simulation;
    assert_int_equal(fsirom_model_load("README.md", &model, &error), FSIROM_BAD_INPUT);
    assert_true(!model && strstr(error.message, "README.md"));
    assert_int_equal(fsirom_train(&(fsirom_series){2, 1, backwards, backwards, 0}, 1, NULL, NULL,
                                  &model, &error),
                     FSIROM_BAD_INPUT);
    assert_true(!model && strstr(error.message, "backwards"));
    assert_int_equal(fsirom_train(NULL, 0, NULL, NULL, &model, NULL), FSIROM_BAD_INPUT);
    assert_int_equal(fsirom_simulation_new("cases/eady_siso", NULL, &simulation, NULL),
                     FSIROM_BAD_INPUT);
    assert_null(simulation);
}

static void count_far_start(void *count, const char *text)
{
    *(int *)count += strstr(text, "starts far outside") != NULL;
}

TEST(a_stepped_forecast_is_the_whole_one_with_its_warnings)
{
    enum { SAMPLES = 20 };
    const double start = 30;
    double x[SAMPLES], value = NAN;
    int warnings = 0;
    const fsirom_options options = {.warn = count_far_start, .listener = &warnings};
    fsirom_model *model;
    fsirom_forecast *forecast;
    WORKS(fsirom_train_files((const char *[]){"tests/stored/1/wave.csv"}, 1, NULL, NULL, &model,
                             &error));
    WORKS(fsirom_predict(model, &(fsirom_request){.samples = SAMPLES, .known = 1, .start = &start},
                         &options, x, &error));
    assert_int_equal(warnings, 1);
    WORKS(fsirom_forecast_given(model, &(fsirom_series){1, 1, NULL, &start, 0}, NULL, &options,
                                &forecast, &error));
    assert_int_equal(warnings, 2);
    for (int k = 1; k < SAMPLES; k++) {
        WORKS(fsirom_forecast_step(forecast, &value, &error));
        NEAR(value, x[k], 1e-12);
    }
    fsirom_forecast_free(forecast);
    fsirom_model_free(model);
}

/* A host that ignores SIGCHLD cannot wait for its children. */
TEST(a_command_gives_its_result_or_its_error)
{
    const char *const wave = "tests/stored/1/wave.csv";
    fsirom_result *result;
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    WORKS(fsirom_compare(wave, wave,
                         &(fsirom_job){.flags = (const char *[]){"train-steps=50", "json", NULL}},
                         NULL, &result, &error));
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    assert_true(strstr(fsirom_result_json(result), "\"train_steps\": 50") &&
                strstr(fsirom_result_json(result), "\"rms\": 0.0,"));
    assert_string_equal(fsirom_result_path(result), "");
    fsirom_result_free(result);
    WORKS(fsirom_compare(wave, wave, NULL, NULL, NULL, NULL));
    assert_int_equal(fsirom_run(NULL, NULL, NULL, &result, NULL), FSIROM_BAD_INPUT);
    assert_null(result);
    assert_int_equal(fsirom_run("flag", &(fsirom_job){.flags = (const char *[]){"steps", NULL}},
                                NULL, NULL, &error),
                     FSIROM_BAD_INPUT);
    assert_non_null(strstr(error.message, "needs a value"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(a_simulation_shows_its_fields),
                                       CASE(a_blow_up_is_foretold_and_stays),
                                       CASE(warm_up_finds_a_new_phase),
                                       CASE(a_step_takes_its_input_and_a_forecast_its_parameter),
                                       CASE(a_stepped_forecast_is_the_whole_one_with_its_warnings),
                                       CASE(a_command_gives_its_result_or_its_error),
                                       CASE(bad_input_gives_a_message_and_no_object)};
    setlocale(LC_ALL, "");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
