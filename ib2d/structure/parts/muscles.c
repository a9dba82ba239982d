/* Force-velocity and length-tension muscles: T = F_m e, with F_m from the case's hook. */
#include "ib2d/structure/parts/kinds.h"
#include "ib2d/structure/parts/scripted.h"

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    for (long i = 0; i < part->table.rows; i++) {
        fsi_muscle_state muscle;
        FSI_TRY(fsi_activate_muscle(ctx, part, i, now, &muscle));
        const double tension = muscle.results[0], *e = muscle.direction;
        fsi_pull(loads, fsi_row(part->table, i), (double[]){tension * e[0], tension * e[1]});
    }
    return FSI_OK;
}

const fsi_part_kind fsi_muscles = {
    .name = "muscles",
    .extension = "muscle",
    .enabled_by = OPT_FV_LT_MUSCLE,
    .indices = 2,
    .required = 7,
    .columns = FSI_COLUMNS("a", "b", "length", "sigma", "hill_a", "hill_b", "F_max"),
    .missing_in_rom = "muscles",
    .start = fsi_start_scripted,
    .force = force,
};
