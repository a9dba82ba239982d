#include "postproc/report/bodies.h"
#include "postproc/report/figure.h"

#include <math.h>

enum { MOST_SHOWN = 8 };

static const double start_up_share = 0.1; /* share of the run, in which the start's spikes lie */

static const struct {
    const char *title, *label;
    long first;
    const char *names[2];
} plots[] = {
    {"Force of the fluid", "force per unit depth", FSI_BODY_FX, {"drag, along x", "lift, along y"}},
    {"Torque", "anticlockwise, per unit depth", FSI_BODY_TORQUE, {NULL}},
    {"Displacement", "from the start", FSI_BODY_X, {"x", "y"}},
    {"Angle", "degrees, anticlockwise", FSI_BODY_ANGLE, {NULL}}};

static bool varies(fsi_mat column, double noise)
{
    for (long k = 1; k < column.rows; k++)
        if (fabs(FSI_AT(column, k, 0) - *column.a) > noise)
            return true;
    return false;
}

/* A plot of nothing but round-off is left out. */
static fsi_status draw(const fsi_page *page, const fsi_history *history, long b, long which,
                       const json_t *figures)
{
    const fsi_mat rows = fsi_logged(&history->bodies), time = fsi_cols(rows, FSI_TIME, 1);
    const long first = plots[which].first;
    const bool is_load = first >= FSI_BODY_FX;
    const double force = 1e-3 * fsi_json_figure(figures, "amplitude_fx") +
                         fabs(fsi_json_figure(figures, "mean_fx")) +
                         fabs(fsi_json_figure(figures, "mean_fy")),
                 noise = 1e-6 * (first == FSI_BODY_ANGLE ? 1
                                 : first == FSI_BODY_FX
                                     ? 1e-6
                                     : history->box[0] * (is_load ? force + 1e-6 : 1));
    fsi_plot plot = {
        .title = fsi_format(page->ctx, "%s: %s", history->facts[b].name, plots[which].title),
        .x_label = "time",
        .y_label = plots[which].label};
    bool is_worth_it = false;
    FSI_GOT(plot.title);
    for (int c = 0; c < (plots[which].names[1] ? 2 : 1); c++) {
        fsi_curve curve = {.label = plots[which].names[c], .x = time, .style = c};
        FSI_CLONE_MAT(page->ctx, curve.y,
                      fsi_cols(rows, FSI_FIRST_BODY + FSI_BODY_COLUMNS * b + first + c, 1));
        for (long k = rows.rows - 1; first == FSI_BODY_X && k >= 0; k--)
            curve.y.a[k] -= curve.y.a[0];
        while (is_load && FSI_AT(time, curve.n_ignored_by_range, 0) - *time.a <
                              start_up_share * (FSI_AT(time, time.rows - 1, 0) - *time.a))
            curve.n_ignored_by_range++;
        is_worth_it = is_worth_it || varies(curve.y, noise);
        fsi_plot_add(&plot, curve);
    }
    if (is_worth_it)
        fsi_plot_draw(page, &plot);
    return FSI_OK;
}

static void put_figures(const fsi_page *page, const json_t *figures)
{
    static const char *const rows[][3] = {{"Drag", "mean_fx", "amplitude_fx"},
                                          {"Lift", "mean_fy", "amplitude_fy"},
                                          {"Torque", "mean_torque", "amplitude_torque"},
                                          {"x", "mean_x", "amplitude_x"},
                                          {"y", "mean_y", "amplitude_y"},
                                          {"Angle, degrees", "mean_angle", "amplitude_angle"}};
    static const char *const others[][2] = {{"Frequency", "frequency"},
                                            {"Strouhal number", "strouhal"},
                                            {"Drag coefficient", "drag_coefficient"},
                                            {"Lift coefficient", "lift_coefficient"},
                                            {"Its speed U", "reference_speed"},
                                            {"Its length D", "reference_length"}};
    fprintf(page->out,
            "<div><table><thead><tr><th>From t = "
            "%.4g</th><th>Mean</th><th>Amplitude</th></tr></thead>\n",
            fsi_json_figure(figures, "from_time"));
    for (long k = 0; k < FSI_COUNT(rows); k++)
        fprintf(page->out, "<tr><th>%s</th><td>%.4g</td><td>%.3g</td></tr>\n", rows[k][0],
                fsi_json_figure(figures, rows[k][1]), fsi_json_figure(figures, rows[k][2]));
    fputs("</table></div><div><table>\n", page->out);
    for (long k = 0; k < FSI_COUNT(others); k++)
        if (fsi_json_at(figures, others[k][1]))
            fprintf(page->out, "<tr><th>%s</th><td>%.4g</td></tr>\n", others[k][0],
                    fsi_json_figure(figures, others[k][1]));
    fputs("</table></div>\n", page->out);
}

static fsi_status put_body(const fsi_page *page, const fsi_history *history, long b,
                           const json_t *figures)
{
    fsi_page_element(page, "h3", history->facts[b].name);
    if (history->facts[b].summary)
        fsi_page_element(page, "p", history->facts[b].summary);
    if (json_is_false(fsi_json_at(figures, "settled")) && fsi_json_at(figures, "reference_speed"))
        fputs("<p class=\"note\">Its forces are still changing, so these are not those of a steady "
              "state or a cycle. Run for longer.</p>\n",
              page->out);
    fputs("<div class=\"grid\">\n", page->out);
    for (long which = 0; which < FSI_COUNT(plots); which++)
        FSI_TRY(draw(page, history, b, which, figures));
    fputs("</div><div class=\"grid\">\n", page->out);
    put_figures(page, figures);
    fputs("</div>\n", page->out);
    return FSI_OK;
}

fsi_status fsi_report_bodies(const fsi_page *page, const fsi_history *history,
                             const json_t *metrics)
{
    const json_t *all = fsi_json_at(metrics, "bodies");
    if (!all)
        return FSI_OK;
    fprintf(page->out,
            "<h2>Bodies</h2><p>history.csv has the numbers%s. Means and amplitudes are of the "
            "second half of the run, "
            "and coefficients are forces over ρU²D/2. The spikes of the start are cut off.</p>\n",
            history->n_bodies > MOST_SHOWN ? ", also of the bodies that are not shown" : "");
    for (long b = 0; b < fsi_min(history->n_bodies, MOST_SHOWN); b++)
        FSI_TRY(put_body(page, history, b, json_object_get(all, history->facts[b].name)));
    return FSI_OK;
}
