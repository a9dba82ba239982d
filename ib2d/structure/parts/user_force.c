/* Forces that the case's hook computes from a table of its own. */
#include "ib2d/structure/parts/kinds.h"
#include "ib2d/structure/parts/scripted.h"

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    (void)now;
    const fsi_scripted_laws *laws = part->data;
    return laws->user_force(ctx, laws->script, loads->F);
}

const fsi_part_kind fsi_user_force = {
    .name = "user_force",
    .extension = "user_force",
    .enabled_by = OPT_USER_FORCE_MODEL,
    .required = 1,
    .missing_in_rom = "user-defined forces",
    .start = fsi_start_scripted,
    .force = force,
};
