/* Force-velocity and length-tension muscles: T = F_m e, with F_m from the case's hook. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"

static fsi_status force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    for (long i = 0; i < fibre->table.rows; i++) {
        double e[2], length, result[4];
        FSI_TRY(fsi_hook_muscle(ctx, sim, fibre, i, &length, e, result));
        fsi_pull(sim, fsi_row(fibre->table, i), (double[]){result[0] * e[0], result[0] * e[1]});
    }
    return FSI_OK;
}

const fsi_fibre_model fsi_muscles = {
    .name = "muscles",
    .extension = "muscle",
    .enabled_by = OPT_FV_LT_MUSCLE,
    .indices = 2,
    .required = 7,
    .columns = FSI_COLUMNS("a", "b", "length", "sigma", "hill_a", "hill_b", "F_max"),
    .beyond_rom = "muscles",
    .force = force,
};
