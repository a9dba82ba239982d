#include "postproc/report/forecasts.h"

#include "postproc/report/curves.h"
#include "postproc/report/phase_portrait.h"
#include "postproc/report/shapes.h"
#include "postproc/report/training.h"

/* A body is shown to turn past this many degrees, and to travel past this share of its motion. */
static const double least_turn = 1, least_travel = 0.05;

static fsi_status draw_body(fsi_page *page, const fsi_report *report)
{
    const fsi_errors *motion = &report->models->comparison.hold_last_errors;
    fputs("<h2>Shapes</h2>\n", page->out);
    FSI_TRY(fsi_draw_shape_film(page, report));
    FSI_TRY(fsi_draw_snapshots(page, report));
    fputs("<h2>Forecast</h2><div class=\"grid\">\n", page->out);
    FSI_TRY(fsi_draw_perimeter(page, report));
    if (motion->angle > least_turn)
        FSI_TRY(fsi_draw_angle(page, report));
    return motion->centre > least_travel * motion->position ? fsi_draw_centre(page, report)
                                                            : FSI_OK;
}

static fsi_status draw_signals(const fsi_page *page, const fsi_report *report)
{
    fputs("<h2>Forecast</h2><div class=\"grid\">\n", page->out);
    FSI_TRY(fsi_draw_values(page, report));
    return fsi_draw_ablations(page, report);
}

fsi_status fsi_report_forecasts(fsi_page *page, const fsi_report *report)
{
    const bool points = report->models->comparison.reference.is_points;
    FSI_TRY(points ? draw_body(page, report) : draw_signals(page, report));
    FSI_TRY(fsi_draw_band(page, report));
    FSI_TRY(fsi_draw_error(page, report));
    fputs("</div>\n", page->out);
    FSI_TRY(fsi_report_cycle(page, report));
    if (report->models->seconds == 0)
        return FSI_OK;
    fputs("<h2>Training</h2><div class=\"grid\">\n", page->out);
    FSI_TRY(fsi_draw_refinement(page, report));
    FSI_TRY(fsi_draw_adams_losses(page, report));
    FSI_TRY(fsi_draw_spectra(page, report));
    fputs("</div>\n", page->out);
    return FSI_OK;
}
