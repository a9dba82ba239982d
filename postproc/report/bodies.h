/* The part of a report on each body, and on the time step. */
#ifndef FSI_POSTPROC_REPORT_BODIES_H
#define FSI_POSTPROC_REPORT_BODIES_H

#include "postproc/report/page.h"
#include "shared/data/history.h"

fsi_status fsi_report_bodies(const fsi_page *page, const fsi_history *history,
                             const json_t *metrics);

#endif
