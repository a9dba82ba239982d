#include "shared/data/history.h"

fsi_status fsi_log_new(fsi_ctx *ctx, long capacity, long width, long steps, fsi_log *out)
{
    *out = (fsi_log){.stride = 1};
    while (steps / out->stride >= capacity)
        out->stride *= 2;
    FSI_NEW_MAT(ctx, out->rows, capacity, width);
    return FSI_OK;
}

double *fsi_log_row(fsi_log *log, long step)
{
    if (step % log->stride == 0 && log->count == log->rows.rows) {
        log->count = (log->count + 1) / 2;
        log->stride *= 2;
        for (long k = 1; k < log->count; k++)
            fsi_copy(log->rows.cols, fsi_row(log->rows, 2 * k), fsi_row(log->rows, k));
    }
    if (step % log->stride != 0)
        return NULL;
    double *row = fsi_row(log->rows, log->count++);
    row[0] = (double)step;
    return row;
}
