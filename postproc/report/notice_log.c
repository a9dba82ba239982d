#include "postproc/report/notice_log.h"

#include <string.h>

enum { MOST_KEPT = 30 };

static void keep_notice(void *listener, const char *text)
{
    const fsi_notice_log *log = listener;
    for (size_t k = 0; k < json_array_size(log->texts); k++)
        if (strcmp(json_string_value(json_array_get(log->texts, k)), text) == 0)
            return;
    if (json_array_size(log->texts) < MOST_KEPT)
        json_array_append_new(log->texts, json_string(text));
    if (log->on_notice)
        log->on_notice(log->listener, text);
}

static void pass_progress(void *listener, const char *task, double fraction)
{
    const fsi_notice_log *log = listener;
    if (log->on_progress)
        log->on_progress(log->listener, task, fraction);
}

void fsi_start_notice_log(fsi_ctx *ctx, json_t *texts, fsi_notice_log *log)
{
    *log = (fsi_notice_log){texts, ctx->on_notice, ctx->on_progress, ctx->listener};
    ctx->on_notice = keep_notice;
    ctx->on_progress = pass_progress;
    ctx->listener = log;
}

void fsi_end_notice_log(fsi_ctx *ctx, const fsi_notice_log *log)
{
    ctx->on_notice = log->on_notice;
    ctx->on_progress = log->on_progress;
    ctx->listener = log->listener;
}
