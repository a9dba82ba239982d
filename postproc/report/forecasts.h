/* The figures of a comparison. They show its first series. */
#ifndef FSI_FORECASTS_H
#define FSI_FORECASTS_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

fsi_status fsi_report_forecasts(fsi_page *page, const fsi_report *report);

#endif
