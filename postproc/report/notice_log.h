/* Keeps the notices of some work for its report, while the context's listener still gets each once.
 */
#ifndef FSI_POSTPROC_REPORT_NOTICE_LOG_H
#define FSI_POSTPROC_REPORT_NOTICE_LOG_H

#include "postproc/metrics/json.h"

typedef struct {
    json_t *texts;
    /* Those of the context before the log began. */
    void (*on_notice)(void *listener, const char *text);
    void (*on_progress)(void *listener, const char *task, double fraction);
    void *listener;
} fsi_notice_log;

/* `texts` is the array that receives them. End the log on every path, since the context points to
 * it. */
void fsi_start_notice_log(fsi_ctx *ctx, json_t *texts, fsi_notice_log *log);
void fsi_end_notice_log(fsi_ctx *ctx, const fsi_notice_log *log);

#endif
