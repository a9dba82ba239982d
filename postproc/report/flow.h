/* The figures of a flow simulation. */
#ifndef FSI_FLOW_H
#define FSI_FLOW_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"
#include "shared/data/history.h"

fsi_status fsi_report_flow(fsi_page *page, const fsi_history *history);

/* Two films that play together. The report has flows. */
fsi_status fsi_report_flow_pair(fsi_page *page, const fsi_report *report);

#endif
