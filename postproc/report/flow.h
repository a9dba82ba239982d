/* The figures of a flow simulation. */
#ifndef FSI_FLOW_H
#define FSI_FLOW_H

#include "postproc/report/page.h"
#include "shared/data/history.h"

fsi_status fsi_report_flow(fsi_page *page, const fsi_history *history);

#endif
