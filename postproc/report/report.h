/* The reports. Their tables are made from the same JSON that metrics.json holds. */
#ifndef FSI_REPORT_H
#define FSI_REPORT_H

#include "postproc/report/contents.h"
#include "postproc/report/page.h"

fsi_status fsi_report_write(fsi_ctx *ctx, const char *path, const fsi_report *report);

#endif
