/* Forecasts against time, for the first series of a comparison. */
#ifndef FSI_CURVES_H
#define FSI_CURVES_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

/* A few components as they are, and many as two random projections, as in the paper. */
fsi_status fsi_draw_values(const fsi_page *page, const fsi_report *report);
fsi_status fsi_draw_component(const fsi_page *page, const fsi_report *report, long j);
/* One component with the band, if there is one that the other plots cannot show. */
fsi_status fsi_draw_band(const fsi_page *page, const fsi_report *report);
fsi_status fsi_draw_ablations(const fsi_page *page, const fsi_report *report);
fsi_status fsi_draw_error(const fsi_page *page, const fsi_report *report);
/* For points. */
fsi_status fsi_draw_perimeter(const fsi_page *page, const fsi_report *report);
fsi_status fsi_draw_angle(const fsi_page *page, const fsi_report *report);
fsi_status fsi_draw_centre(const fsi_page *page, const fsi_report *report);

#endif
