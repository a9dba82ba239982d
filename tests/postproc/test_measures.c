/* The figures of a report, from diagnostics whose answers are known in closed form. */
#include "ib2d/observe/diagnostics.h"
#include "ib2d/setup/folder.h"
#include "ib2d/simulation.h"
#include "postproc/metrics/body_figures.h"
#include "postproc/metrics/flow_figures.h"
#include "tests/support/check.h"

enum { ROWS = 6000 };
static fsi_options options;

static void set_options(const char *const *keys)
{
    OK(fsi_options_init(ctx, &options));
    for (; *keys; keys++)
        OK(fsi_option_assign(ctx, &options, *keys));
}

static fsi_mat blank_diagnostics(void)
{
    const fsi_mat d = random_matrix(ROWS, FSI_DIAGNOSTIC_COUNT, 0);
    for (long k = 0; k < ROWS; k++)
        FSI_AT(d, k, FSI_TIME) = 0.01 * (double)k;
    return d;
}

static json_t *measured(fsi_mat d)
{
    json_t *figures;
    OK(fsi_json_new(ctx, &figures));
    fsi_body_facts cylinder = {.size = {0.5, 0.5}};
    const fsi_history history = {.diagnostics = {.rows = d, .count = d.rows, .stride = 1},
                                 .facts = &cylinder,
                                 .n_bodies = 1,
                                 .box = {8, 4}};
    OK(fsi_measure_flow(ctx, &options, &history, figures));
    return figures;
}

TEST(a_wake)
{
    const fsi_mat d = blank_diagnostics();
    const double pressure = 3 * 2.0 * 2.0 * 0.5 / 2; /* ρ U² D / 2 */
    set_options((const char *[]){"fom.measure=wake", "fom.rho=3", "fom.inflow_velocity=2 0",
                                 "fom.radius=0.25", "fom.Ly=4", NULL});
    for (long k = 0; k < ROWS; k++) {
        const double phase = 2 * FSI_PI * 0.7 * FSI_AT(d, k, FSI_TIME);
        FSI_AT(d, k, FSI_LIFT) = 0.2 + 1.1 * sin(phase);
        FSI_AT(d, k, FSI_DRAG) = 5 + 0.3 * cos(2 * phase);
    }
    const json_t *figures = measured(d);
    NEAR(fsi_json_figure(figures, "strouhal"), 0.7 * 0.5 / 2, 1e-5);
    NEAR(fsi_json_figure(figures, "drag_coefficient"), 5 / pressure, 1e-3);
    NEAR(fsi_json_figure(figures, "lift_amplitude"), 1.1 / pressure, 1e-3);
    NEAR(fsi_json_figure(figures, "blockage"), 0.125, 1e-15);
}

TEST(a_damped_wave)
{
    const fsi_mat d = blank_diagnostics();
    set_options((const char *[]){"fom.measure=fibre_wave", NULL});
    for (long k = 0; k < ROWS; k++) {
        const double t = FSI_AT(d, k, FSI_TIME);
        FSI_AT(d, k, FSI_WAVE) = exp(-0.05 * t) * cos(0.4 * t + 1);
    }
    NEAR(fsi_json_figure(measured(d), "decay_rate"), 0.05, 1e-9);
    NEAR(fsi_json_figure(measured(d), "frequency"), 0.4, 1e-9);
}

/* u = U sin(kx) cos(ky) and its partner have a mean square of U²/2 in a square box. */
TEST(the_energy_of_a_vortex_in_a_stream)
{
    fsi_case *c;
    fsi_sim *sim;
    double values[FSI_DIAGNOSTIC_COUNT];
    set_options((const char *[]){"fom.rho=3", "fom.vortex_speed=2", "fom.flow_velocity=0.5 0.25",
                                 "fom.Lx=2", "fom.Ly=2", NULL});
    OK(fsi_case_load(ctx, "cases/taylor_green", &options, &c));
    OK(fsi_sim_new(ctx, &c->options, c->folder, 0, &sim));
    fsi_diagnostics diagnostics;
    OK(fsi_diagnostics_new(ctx, &c->options, &sim->system, &sim->initial_flow, &diagnostics));
    fsi_diagnose(&diagnostics, &sim->system, values);
    NEAR(values[FSI_KINETIC], 3.0 / 2 * (2.0 * 2.0 / 2 + 0.25 + 0.0625) * 4, 1e-10);
    NEAR(values[FSI_MEAN_U], 0.5, 1e-12);
}

TEST(the_drag_of_an_array)
{
    const fsi_mat d = blank_diagnostics();
    set_options((const char *[]){"fom.measure=array_drag", "fom.mu=0.25", NULL});
    FSI_AT(d, ROWS - 1, FSI_DRAG) = 3;
    FSI_AT(d, ROWS - 1, FSI_MEAN_U) = 0.5;
    NEAR(fsi_json_figure(measured(d), "drag"), 3 / (0.25 * 0.5), 1e-12);
}

/* These two repeat together at the frequency 0.3. */
TEST(the_stronger_of_two_tones_is_the_frequency)
{
    const fsi_mat rows = random_matrix(ROWS, FSI_FIRST_BODY + FSI_BODY_COLUMNS, 0);
    fsi_body_facts body = {"b", "", {1, 1}};
    const fsi_history history = {
        .bodies = {rows, ROWS, 1}, .facts = &body, .n_bodies = 1, .box = {8, 4}};
    json_t *metrics;
    set_options((const char *[]){NULL});
    for (long k = 0; k < ROWS; k++) {
        const double t = FSI_AT(rows, k, FSI_TIME) = 0.01 * (double)k;
        FSI_AT(rows, k, FSI_FIRST_BODY + FSI_BODY_FY) =
            sin(2 * FSI_PI * 0.6 * t) + 0.6 * sin(2 * FSI_PI * 0.9 * t);
    }
    OK(fsi_json_new(ctx, &metrics));
    OK(fsi_measure_bodies(ctx, &options, &history, metrics));
    NEAR(fsi_json_figure(metrics, "bodies.b.frequency"), 0.6, 1e-3);
}

/* With ρ = 3, U = 2 and a height L = 0.5, a coefficient is a force over ½ρU²L = 3. */
TEST(the_coefficients_of_a_body)
{
    const fsi_mat rows = random_matrix(ROWS, FSI_FIRST_BODY + FSI_BODY_COLUMNS, 0);
    fsi_body_facts body = {"b", "", {1, 0.5}};
    const fsi_history history = {
        .bodies = {rows, ROWS, 1}, .facts = &body, .n_bodies = 1, .box = {8, 4}};
    json_t *metrics;
    set_options((const char *[]){"fom.rho=3", "fom.flow_velocity=2 0", NULL});
    for (long k = 0; k < ROWS; k++) {
        const double t = FSI_AT(rows, k, FSI_TIME) = 0.01 * (double)k, phase = 2 * FSI_PI * 0.7 * t;
        FSI_AT(rows, k, FSI_FIRST_BODY + FSI_BODY_FX) = 5 + 0.3 * cos(2 * phase);
        FSI_AT(rows, k, FSI_FIRST_BODY + FSI_BODY_FY) = -0.6 + 1.5 * sin(phase);
    }
    OK(fsi_json_new(ctx, &metrics));
    OK(fsi_measure_bodies(ctx, &options, &history, metrics));
    NEAR(fsi_json_figure(metrics, "bodies.b.drag_coefficient"), 5.0 / 3, 1e-4);
    NEAR(fsi_json_figure(metrics, "bodies.b.lift_coefficient"), -0.6 / 3, 1e-4);
    NEAR(fsi_json_figure(metrics, "bodies.b.peak_drag_coefficient"), (5 + 0.3) / 3, 1e-4);
    NEAR(fsi_json_figure(metrics, "bodies.b.peak_lift_coefficient"), (-0.6 + 1.5) / 3, 1e-4);
    NEAR(fsi_json_figure(metrics, "bodies.b.strouhal"), 0.7 * 0.5 / 2, 1e-4);
}

/* The figures of a body of size 1, from a log whose steps grow and vary, and whose first rows hold
 * the impulse of the start. `fill` gives the body's columns at a time. */
static json_t *figures_of(void (*fill)(double t, double *columns))
{
    const fsi_mat rows = random_matrix(ROWS, FSI_FIRST_BODY + FSI_BODY_COLUMNS, 0);
    fsi_body_facts body = {"b", "", {1, 1}};
    const fsi_history history = {.bodies = {rows, ROWS, 1},
                                 .facts = &body,
                                 .n_bodies = 1,
                                 .box = {8, 4},
                                 .cell = {0.1, 0.1}};
    json_t *metrics;
    double t = 0;
    set_options((const char *[]){NULL});
    for (long k = 0; k < ROWS; k++) {
        FSI_AT(rows, k, FSI_TIME) = t;
        fill(t, fsi_row(rows, k) + FSI_FIRST_BODY);
        FSI_AT(rows, k, FSI_FIRST_BODY + FSI_BODY_FY) += k < 20 ? 1e4 : 0;
        t += k < 20 ? 1e-5 : 30.0 / ROWS * (1 + 0.6 * sin(FSI_PI * t));
    }
    OK(fsi_json_new(ctx, &metrics));
    OK(fsi_measure_bodies(ctx, &options, &history, metrics));
    return json_object_get(json_object_get(metrics, "bodies"), "b");
}

static void with_overtone(double t, double *columns)
{
    columns[FSI_BODY_FY] = 2 + 0.6 * sin(FSI_PI * t) - sin(3 * FSI_PI * t);
}

static void swinging_under_overtone(double t, double *columns)
{
    columns[FSI_BODY_Y] = 0.4 * sin(FSI_PI * t);
    columns[FSI_BODY_FY] = sin(3 * FSI_PI * t);
}

static void swinging_under_chirp(double t, double *columns)
{
    columns[FSI_BODY_ANGLE] = 10 * sin(FSI_PI * t);
    columns[FSI_BODY_FY] = sin(0.3 * t * t);
}

static void dying_away(double t, double *columns)
{
    columns[FSI_BODY_X] = exp(-0.1 * t) * sin(FSI_PI * t);
}

static void chirping(double t, double *columns)
{
    columns[FSI_BODY_FY] = sin(0.3 * t * t);
}

static void crossing_cells(double t, double *columns)
{
    columns[FSI_BODY_Y] = -0.07 * t;
    columns[FSI_BODY_FY] = 1 + 0.004 * sin(2 * FSI_PI * columns[FSI_BODY_Y] / 0.1);
}

TEST(a_body_has_the_frequency_of_what_oscillates_cleanly)
{
    NEAR(fsi_json_figure(figures_of(with_overtone), "frequency"), 0.5, 1e-3);
    NEAR(fsi_json_figure(figures_of(swinging_under_overtone), "frequency"), 0.5, 1e-3);
    NEAR(fsi_json_figure(figures_of(swinging_under_chirp), "frequency"), 0.5, 1e-3);
    NEAR(fsi_json_figure(figures_of(dying_away), "frequency"), 0.5, 5e-3);
    assert_null(json_object_get(figures_of(chirping), "frequency"));
    assert_null(json_object_get(figures_of(crossing_cells), "frequency"));
}

TEST(uneven_steps_and_the_start_leave_no_mark_on_a_mean)
{
    const json_t *figures = figures_of(with_overtone);
    NEAR(fsi_json_figure(figures, "mean_fy"), 2, 2e-3);
    NEAR(fsi_json_figure(figures, "amplitude_fy"), 1.6, 5e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(a_wake),
                                       CASE(the_coefficients_of_a_body),
                                       CASE(the_drag_of_an_array),
                                       CASE(the_stronger_of_two_tones_is_the_frequency),
                                       CASE(a_body_has_the_frequency_of_what_oscillates_cleanly),
                                       CASE(uneven_steps_and_the_start_leave_no_mark_on_a_mean),
                                       CASE(a_damped_wave),
                                       CASE(the_energy_of_a_vortex_in_a_stream)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
