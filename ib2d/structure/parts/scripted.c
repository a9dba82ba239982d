#include "ib2d/structure/parts/scripted.h"

fsi_status fsi_start_scripted(fsi_ctx *ctx, const fsi_surroundings *around, fsi_part *part)
{
    (void)ctx;
    part->data = (void *)around->scripted;
    return FSI_OK;
}

double fsi_muscle_motion(const fsi_part *part, long record, const fsi_step_points *now,
                         fsi_muscle_state *out)
{
    const double *row = fsi_row(part->table, record);
    const double before = fsi_pair_length(now, now->H_old, row, out->direction);
    out->length = fsi_pair_length(now, now->H, row, out->direction);
    return fabs(out->length - before) / now->lag;
}

fsi_status fsi_activate_muscle(fsi_ctx *ctx, const fsi_part *part, long record,
                               const fsi_step_points *now, fsi_muscle_state *out)
{
    const fsi_scripted_laws *laws = part->data;
    const double speed = fsi_muscle_motion(part, record, now, out);
    return laws->muscle(ctx, laws->script, part, record, speed, out->length, out->results);
}
