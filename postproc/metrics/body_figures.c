#include "postproc/metrics/body_figures.h"

#include "postproc/metrics/body_frequency.h"
#include "postproc/metrics/body_log.h"

#include <math.h>
#include <string.h>

enum { FEWEST_ROWS = 8, MOST_MEASURED = 64 };

static const double start_up = 0.5; /* share of the run */
/* As a share of the force, from one half of the settled part to the other. */
static const double most_drift = 0.05;
static const double nearly_whole = 0.01; /* share of a period that the last one may lack */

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

/* The rows that cover the last `span`. */
static fsi_mat last_part(fsi_mat rows, double span)
{
    long first = rows.rows - 2;
    while (first > 0 &&
           fsi_time_of_row(rows, rows.rows - 1) -
                   (fsi_time_of_row(rows, first) + fsi_time_of_row(rows, first - 1)) / 2 <
               span)
        first--;
    return fsi_rows(rows, first, rows.rows - first);
}

/* Whether the forces have the same extremes in both halves. */
static bool has_settled(fsi_mat rows, long first)
{
    const fsi_mat later = last_part(rows, fsi_span_of_rows(rows) / 2),
                  earlier = fsi_rows(rows, 0, fsi_max(2, rows.rows - later.rows + 1));
    double drift = 0;
    for (long column = first + FSI_BODY_FX; column <= first + FSI_BODY_FY; column++) {
        const fsi_summary a = fsi_summarise_column(earlier, column),
                          b = fsi_summarise_column(later, column);
        drift = fmax(drift, fmax(fabs(a.most - b.most), fabs(a.least - b.least)));
    }
    return drift <= most_drift * fsi_size_of_force(rows, first) + FSI_TINY;
}

/* A coefficient is a force per unit depth over ½ρU²L. */
static void put_coefficients(const fsi_options *options, double length, fsi_mat rows, long first,
                             double frequency, json_t *out)
{
    const double speed = fsi_reference_speed(options),
                 force_scale = fsi_real(options, OPT_RHO) * speed * speed * length / 2;
    const fsi_summary drag = fsi_summarise_column(rows, first + FSI_BODY_FX),
                      lift = fsi_summarise_column(rows, first + FSI_BODY_FY);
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

/* Of its prescribed motion, or 0. */
static double driven_frequency(const fsi_options *options, const char *name)
{
    FSI_EACH_BODY_SECTION (section, options) {
        const fsi_options *keys = &section->keys;
        const bool moves = fsi_real(keys, OPT_BODY_SURGE) != 0 ||
                           fsi_real(keys, OPT_BODY_HEAVE) != 0 ||
                           fsi_real(keys, OPT_BODY_PITCH) != 0;
        if (moves && strcmp(section->name, name) == 0)
            return fsi_real(keys, OPT_BODY_FREQUENCY);
    }
    return 0;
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
    fsi_oscillation found;
    rows = last_part(rows, (1 - start_up) * fsi_span_of_rows(rows));
    FSI_TRY(fsi_body_oscillation(ctx, history, rows, b,
                                 driven_frequency(options, history->facts[b].name), &found));
    const double periods = floor(fsi_span_of_rows(rows) / found.period + nearly_whole);
    if (found.repeats && periods >= 1)
        rows = last_part(rows, periods * found.period);
    fsi_json_text(ctx, out, "model", history->facts[b].summary);
    fsi_json_number(out, "from_time", fsi_time_of_row(rows, 0));
    json_object_set_new(out, "settled", json_boolean(has_settled(rows, first)));
    for (long k = 0; k < FSI_BODY_COLUMNS; k++) {
        const fsi_summary s = fsi_summarise_column(rows, first + k);
        fsi_json_number(out, names[k][0], s.most > s.least ? s.mean : s.most);
        fsi_json_number(out, names[k][1], fsi_half_range(s));
    }
    fsi_json_number(out, "frequency", found.frequency);
    if (isfinite(found.frequency))
        fsi_json_text(ctx, out, "frequency_of", found.of);
    if (!fsi_is_a_wall(history, b))
        put_coefficients(options, fsi_body_length(&history->facts[b]), rows, first, found.frequency,
                         out);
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
