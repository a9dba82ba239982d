/* The section of a report on a cycle: its period, its amplitude and its phase portrait. */
#ifndef FSI_POSTPROC_REPORT_PHASE_PORTRAIT_H
#define FSI_POSTPROC_REPORT_PHASE_PORTRAIT_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

/* Nothing unless the reference has a cycle. */
fsi_status fsi_report_cycle(const fsi_page *page, const fsi_report *report);

#endif
