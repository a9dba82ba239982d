#include "postproc/metrics/body_figures.h"

#include "shared/data/cycle.h"

#include <math.h>

enum { FEWEST_ROWS = 8, MOST_MEASURED = 64 };

static const double start_up = 0.5;           /* share of the run */
static const double least_oscillation = 1e-3; /* of the force, below which the lift is steady */
/* As a share of the force, from one half of the settled part to the other. */
static const double most_drift = 0.05;
static const double least_tone_ratio = 1.5; /* times the frequency at which the lift repeats */

typedef struct {
    double mean, least, most;
} summary;

double fsi_reference_speed(const fsi_options *options)
{
    const bool has_inflow =
        fsi_given(options, OPT_INFLOW_BOX) || fsi_is(options, OPT_BOUNDARY_X, "inflow");
    const double parabolas_mean = 2.0 / 3;
    if (!has_inflow)
        return fabs(fsi_list(options, OPT_FLOW_VELOCITY)[0]);
    return fabs(fsi_list(options, OPT_INFLOW_VELOCITY)[0]) *
           (fsi_given(options, OPT_INFLOW_WALLS) ? parabolas_mean : 1);
}

static double time_of(fsi_mat rows, long k)
{
    return FSI_AT(rows, k, FSI_TIME);
}

static double span_of(fsi_mat rows)
{
    return time_of(rows, rows.rows - 1) - time_of(rows, 0);
}

/* The rows that cover the last `span`. */
static fsi_mat last_part(fsi_mat rows, double span)
{
    long first = rows.rows - 2;
    while (first > 0 &&
           time_of(rows, rows.rows - 1) - (time_of(rows, first) + time_of(rows, first - 1)) / 2 <
               span)
        first--;
    return fsi_rows(rows, first, rows.rows - first);
}

/* The mean is over time, since the steps may be uneven. */
static summary summarise(fsi_mat rows, long column)
{
    summary s = {0, FSI_AT(rows, 0, column), FSI_AT(rows, 0, column)};
    for (long k = 1; k < rows.rows; k++) {
        const double value = FSI_AT(rows, k, column);
        s.mean += (value + FSI_AT(rows, k - 1, column)) / 2 *
                  (time_of(rows, k) - time_of(rows, k - 1)) / span_of(rows);
        s.least = fmin(s.least, value);
        s.most = fmax(s.most, value);
    }
    return s;
}

static double amplitude_of(summary s)
{
    return (s.most - s.least) / 2;
}

static double size_of_force(fsi_mat rows, long first)
{
    const summary x = summarise(rows, first + FSI_BODY_FX),
                  y = summarise(rows, first + FSI_BODY_FY);
    return hypot(x.mean, y.mean) + hypot(amplitude_of(x), amplitude_of(y));
}

/* That of the lift; NaN if it is steady or does not repeat. */
static fsi_status find_period(fsi_ctx *ctx, fsi_mat rows, long first, double *period)
{
    fsi_mat time, lift;
    fsi_cycle cycle;
    *period = NAN;
    if (!(amplitude_of(summarise(rows, first + FSI_BODY_FY)) >
          least_oscillation * size_of_force(rows, first)))
        return FSI_OK;
    FSI_CLONE_MAT(ctx, time, fsi_cols(rows, FSI_TIME, 1));
    FSI_CLONE_MAT(ctx, lift, fsi_cols(rows, first + FSI_BODY_FY, 1));
    FSI_TRY(fsi_measure_cycle(ctx, time.a, lift, 0, &cycle));
    *period = cycle.period;
    return FSI_OK;
}

/* Two tones, as from shedding and from a spring, repeat only at a far longer period than either.
 * The frequency that is wanted is then that of the stronger. */
static fsi_status find_frequency(fsi_ctx *ctx, fsi_mat rows, long first, double period,
                                 double *frequency)
{
    const double step = span_of(rows) / (double)(rows.rows - 1),
                 mean = summarise(rows, first + FSI_BODY_FY).mean;
    fsi_mat even;
    fsi_peak peak;
    *frequency = 1 / period;
    if (isnan(period))
        return FSI_OK;
    FSI_NEW_MAT(ctx, even, rows.rows, 1);
    for (long k = 0, next = 0; k < rows.rows; k++) {
        while (next + 1 < rows.rows &&
               time_of(rows, next) < time_of(rows, 0) + ((double)k - 0.5) * step)
            next++;
        even.a[k] = FSI_AT(rows, next, first + FSI_BODY_FY) - mean;
    }
    FSI_TRY(fsi_highest_peak(ctx, even, 0, FSI_PI, &peak));
    const double strongest = peak.omega / (2 * FSI_PI * step);
    if (strongest > least_tone_ratio * *frequency)
        *frequency = strongest;
    return FSI_OK;
}

/* Whether the forces have the same extremes in both halves. */
static bool has_settled(fsi_mat rows, long first)
{
    const fsi_mat later = last_part(rows, span_of(rows) / 2),
                  earlier = fsi_rows(rows, 0, fsi_max(2, rows.rows - later.rows + 1));
    double drift = 0;
    for (long column = first + FSI_BODY_FX; column <= first + FSI_BODY_FY; column++) {
        const summary a = summarise(earlier, column), b = summarise(later, column);
        drift = fmax(drift, fmax(fabs(a.most - b.most), fabs(a.least - b.least)));
    }
    return drift <= most_drift * size_of_force(rows, first) + FSI_TINY;
}

/* A coefficient is a force per unit depth over ½ρU²L. */
static void put_coefficients(const fsi_options *options, double length, fsi_mat rows, long first,
                             double frequency, json_t *out)
{
    const double speed = fsi_reference_speed(options),
                 force_scale = fsi_real(options, OPT_RHO) * speed * speed * length / 2;
    const summary drag = summarise(rows, first + FSI_BODY_FX),
                  lift = summarise(rows, first + FSI_BODY_FY);
    if (!(force_scale > 0))
        return;
    fsi_json_number(out, "reference_speed", speed);
    fsi_json_number(out, "reference_length", length);
    fsi_json_number(out, "drag_coefficient", drag.mean / force_scale);
    fsi_json_number(out, "lift_coefficient", lift.mean / force_scale);
    fsi_json_number(out, "peak_drag_coefficient", drag.most / force_scale);
    fsi_json_number(out, "peak_lift_coefficient", lift.most / force_scale);
    fsi_json_number(out, "strouhal", frequency * length / speed);
}

static fsi_status measure_body(fsi_ctx *ctx, const fsi_options *options, const fsi_history *history,
                               long b, json_t *out)
{
    static const char *const names[FSI_BODY_COLUMNS][2] = {
        {"mean_x", "amplitude_x"},         {"mean_y", "amplitude_y"},
        {"mean_angle", "amplitude_angle"}, {"mean_fx", "amplitude_fx"},
        {"mean_fy", "amplitude_fy"},       {"mean_torque", "amplitude_torque"}};
    const long first = FSI_FIRST_BODY + FSI_BODY_COLUMNS * b;
    fsi_mat rows = fsi_logged(&history->bodies);
    double period, frequency;
    rows = last_part(rows, (1 - start_up) * span_of(rows));
    FSI_TRY(find_period(ctx, rows, first, &period));
    FSI_TRY(find_frequency(ctx, rows, first, period, &frequency));
    if (period < span_of(rows))
        rows = last_part(rows, period * floor(span_of(rows) / period));
    fsi_json_text(ctx, out, "model", history->facts[b].summary);
    fsi_json_number(out, "from_time", time_of(rows, 0));
    json_object_set_new(out, "settled", json_boolean(has_settled(rows, first)));
    for (long k = 0; k < FSI_BODY_COLUMNS; k++) {
        const summary s = summarise(rows, first + k);
        fsi_json_number(out, names[k][0], s.most > s.least ? s.mean : s.most);
        fsi_json_number(out, names[k][1], amplitude_of(s));
    }
    fsi_json_number(out, "frequency", frequency);
    if (!fsi_is_a_wall(history, b))
        put_coefficients(options, fsi_body_length(&history->facts[b]), rows, first, frequency, out);
    return FSI_OK;
}

fsi_status fsi_measure_bodies(fsi_ctx *ctx, const fsi_options *options, const fsi_history *history,
                              json_t *metrics)
{
    for (long b = 0;
         history->bodies.count >= FEWEST_ROWS && b < fsi_min(history->n_bodies, MOST_MEASURED);
         b++) {
        fsi_block *mark = fsi_mark(ctx);
        FSI_TRY(measure_body(
            ctx, options, history, b,
            fsi_json_child(fsi_json_child(metrics, "bodies"), history->facts[b].name)));
        fsi_release(ctx, mark);
    }
    return FSI_OK;
}
