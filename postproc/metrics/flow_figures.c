#include "postproc/metrics/flow_figures.h"

#include "shared/data/trajectory.h"
#include "shared/numerics/decompose.h"

#include <math.h>

void fsi_diagnose_shape(const fsi_outline *outline, const double *first, const double *x,
                        double *values)
{
    const long n = outline->n_points;
    if (n == 0)
        return;
    values[FSI_AREA] = fsi_area(outline, x);
    fsi_centroid(n, x, values + FSI_CENTRE_X);
    values[FSI_TURN] = fsi_best_fit_rotation(n, first, x, values + FSI_DEFORMATION);
    values[FSI_WAVE] = 0;
    for (long i = 0; i < n; i++)
        values[FSI_WAVE] += 2 * x[2 * i + 1] * sin(2 * FSI_PI * (double)i / (double)n) / (double)n;
}

static double last(fsi_mat table, fsi_diagnostic column)
{
    return FSI_AT(table, table.rows - 1, column);
}

/* The largest |value − about|; NaN if there is none. */
static double largest(fsi_mat table, fsi_diagnostic column, double about)
{
    double most = NAN;
    for (long k = 0; k < table.rows; k++)
        most = fmax(most, fabs(FSI_AT(table, k, column) - about));
    return most;
}

static double mean(fsi_mat table, long column)
{
    double sum = 0;
    for (long k = 0; k < table.rows; k++)
        sum += FSI_AT(table, k, column);
    return sum / (double)table.rows;
}

/* The time between rows k − 1 and k at which a value that is `before` and `after` there is zero. */
static double crossing(fsi_mat table, long k, double before, double after)
{
    return FSI_AT(table, k - 1, FSI_TIME) +
           before / (before - after) *
               (FSI_AT(table, k, FSI_TIME) - FSI_AT(table, k - 1, FSI_TIME));
}

/* Prony's fit of one damped oscillation, a(t + τ) = c₁ a(t) + c₂ a(t − τ), once the viscous
 * transients of the start have gone. */
static fsi_status measure_wave(fsi_ctx *ctx, fsi_mat table, json_t *object)
{
    const long lag = table.rows / 16, first = table.rows / 3, count = table.rows - first - 2 * lag;
    fsi_mat past, c;
    if (lag < 1 || isnan(last(table, FSI_WAVE)))
        return FSI_OK;
    FSI_NEW_MAT(ctx, past, count, 2);
    for (long k = 0; k < 2; k++)
        fsi_mat_copy(fsi_submatrix(table, first + (1 - k) * lag, FSI_WAVE, count, 1),
                     fsi_cols(past, k, 1));
    FSI_TRY(fsi_least_squares(ctx, past, fsi_submatrix(table, first + 2 * lag, FSI_WAVE, count, 1),
                              1e-14, &c));
    const double tau = FSI_AT(table, lag, FSI_TIME) - FSI_AT(table, 0, FSI_TIME),
                 modulus = sqrt(-c.a[1]);
    fsi_json_number(object, "decay_rate", -log(modulus) / tau);
    fsi_json_number(object, "frequency", acos(c.a[0] / (2 * modulus)) / tau);
    return FSI_OK;
}

/* Over the whole periods of the lift in the last third of the run. */
static void measure_wake(const fsi_options *options, fsi_mat table, long drag_column,
                         double diameter, json_t *object)
{
    table = fsi_rows(table, table.rows - table.rows / 3, table.rows / 3);
    const long lift_column = drag_column + 1;
    const double speed = fsi_list(options, OPT_INFLOW_VELOCITY)[0],
                 level = mean(table, lift_column);
    const double force_scale =
        fsi_real(options, OPT_RHO) * speed * speed * diameter / 2; /* ½ρU²D */
    double times[2] = {0}, periods = -1, squares = 0;
    long crossing_rows[2] = {0};
    for (long k = 1; k < table.rows; k++) {
        const double before = FSI_AT(table, k - 1, lift_column) - level,
                     after = FSI_AT(table, k, lift_column) - level;
        if (before < 0 && after >= 0) {
            const long end = ++periods > 0;
            times[end] = crossing(table, k, before, after);
            crossing_rows[end] = k;
        }
    }
    if (periods < 1 || !(force_scale > 0))
        return;
    table = fsi_rows(table, crossing_rows[0], crossing_rows[1] - crossing_rows[0]);
    const double lift = mean(table, lift_column);
    for (long k = 0; k < table.rows; k++)
        squares += pow(FSI_AT(table, k, lift_column) - lift, 2);
    fsi_json_number(object, "strouhal", periods / (times[1] - times[0]) * diameter / speed);
    fsi_json_number(object, "drag_coefficient", mean(table, drag_column) / force_scale);
    fsi_json_number(object, "lift_amplitude", sqrt(2 * squares / (double)table.rows) / force_scale);
    fsi_json_number(object, "blockage", diameter / fsi_real(options, OPT_LY));
}

/* That of the first body that is no wall. A lone tethered ring has its force among the diagnostics.
 */
static void measure_main_wake(const fsi_ctx *ctx, const fsi_options *options,
                              const fsi_history *history, json_t *object)
{
    const fsi_mat table = fsi_logged(&history->diagnostics);
    long b = 0;
    while (b < history->n_bodies && fsi_is_a_wall(history, b))
        b++;
    if (b == history->n_bodies) {
        fsi_notice(ctx, "%s: measure = wake finds no body", fsi_origin(options, OPT_MEASURE));
        return;
    }
    const double diameter = fsi_given(options, OPT_RADIUS) ? 2 * fsi_real(options, OPT_RADIUS)
                                                           : fsi_body_length(&history->facts[b]);
    if (history->n_bodies == 1 && !isnan(table.a[FSI_DRAG]))
        measure_wake(options, table, FSI_DRAG, diameter, object);
    else
        measure_wake(options, fsi_logged(&history->bodies),
                     FSI_FIRST_BODY + FSI_BODY_COLUMNS * b + FSI_BODY_FX, diameter, object);
}

/* The period is from the last whole half turn, after which an ellipse looks as it did at first. */
static void measure_rotation(const fsi_options *options, const fsi_history *history, json_t *object)
{
    const fsi_mat table = fsi_logged(&history->diagnostics);
    const double asked =
                     fmax(fsi_real(options, OPT_RADIUS), fmax(fsi_real(options, OPT_SEMI_AXIS_X),
                                                              fsi_real(options, OPT_SEMI_AXIS_Y))),
                 seen = history->n_bodies > 0
                            ? fmax(history->facts->size[0], history->facts->size[1]) / 2
                            : NAN;
    double turned = 0, halves = 1, period = NAN;
    for (long k = 1; k < table.rows; k++) {
        const double before = fabs(turned);
        turned += remainder(FSI_AT(table, k, FSI_TURN) - turned, 2 * FSI_PI);
        if (fabs(turned) >= halves * FSI_PI) {
            period = 2 *
                     crossing(table, k, before - halves * FSI_PI, fabs(turned) - halves * FSI_PI) /
                     halves;
            halves++;
        }
    }
    fsi_json_number(object, "period", period);
    fsi_json_number(object, "deformation",
                    largest(table, FSI_DEFORMATION, 0) / (asked > 0 ? asked : seen));
}

static double total_drag(const fsi_history *history)
{
    const fsi_mat bodies = fsi_logged(&history->bodies);
    const double on_targets = last(fsi_logged(&history->diagnostics), FSI_DRAG);
    double sum = 0;
    for (long b = 0; bodies.rows > 0 && b < history->n_bodies; b++)
        sum += FSI_AT(bodies, bodies.rows - 1, FSI_FIRST_BODY + FSI_BODY_COLUMNS * b + FSI_BODY_FX);
    return isnan(on_targets) ? sum : on_targets;
}

fsi_status fsi_measure_flow(fsi_ctx *ctx, const fsi_options *options, const fsi_history *history,
                            json_t *object)
{
    const fsi_mat table = fsi_logged(&history->diagnostics);
    fsi_json_number(object, "area_change",
                    largest(table, FSI_AREA, table.a[FSI_AREA]) / table.a[FSI_AREA]);
    fsi_json_number(object, "max_cfl", largest(table, FSI_CFL, 0));
    fsi_json_number(object, "final_speed", last(table, FSI_MAX_SPEED));
    fsi_json_number(object, "travel_x", last(table, FSI_CENTRE_X) - table.a[FSI_CENTRE_X]);
    fsi_json_number(object, "travel_y", last(table, FSI_CENTRE_Y) - table.a[FSI_CENTRE_Y]);
    fsi_json_number(object, "velocity_error", last(table, FSI_VORTEX_ERROR));
    fsi_json_number(object, "divergence",
                    largest(fsi_rows(table, 1, table.rows - 1), FSI_DIVERGENCE, 0));
    fsi_json_number(object, "pressure_jump", last(table, FSI_PRESSURE_JUMP));
    if (fsi_is(options, OPT_MEASURE, "array_drag"))
        fsi_json_number(object, "drag",
                        total_drag(history) /
                            (fsi_real(options, OPT_MU) * last(table, FSI_MEAN_U)));
    if (fsi_is(options, OPT_MEASURE, "wake"))
        measure_main_wake(ctx, options, history, object);
    if (fsi_is(options, OPT_MEASURE, "rotation"))
        measure_rotation(options, history, object);
    return fsi_is(options, OPT_MEASURE, "fibre_wave") ? measure_wave(ctx, table, object) : FSI_OK;
}
