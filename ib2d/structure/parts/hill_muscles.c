/* Three-element muscles: T = [F_m − A k ℓ + z c_P ½(α + 1) k (ℓ − ℓ₀)^α] e + v_a. */
#include "ib2d/structure/parts/kinds.h"
#include "ib2d/structure/parts/scripted.h"

enum { REST = 2, K = 7, ALPHA };
enum { CONTRACTILE, ENGAGED, PARALLEL, ACTIVATION }; /* what the hook returns: F_m, z, c_P, A */

static fsi_status force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                        const fsi_loads *loads)
{
    for (long i = 0; i < part->table.rows; i++) {
        const double *row = fsi_row(part->table, i);
        fsi_muscle_state muscle;
        FSI_TRY(fsi_activate_muscle(ctx, part, i, now, &muscle));
        const double *hook = muscle.results;
        double T[2], tension = hook[CONTRACTILE] - hook[ACTIVATION] * row[K] * muscle.length;
        if (hook[ENGAGED] != 0)
            tension += hook[ENGAGED] * hook[PARALLEL] * (row[ALPHA] + 1) / 2 * row[K] *
                       pow(muscle.length - row[REST], row[ALPHA]);
        for (long c = 0; c < 2; c++)
            T[c] = tension * muscle.direction[c] + fsi_point_velocity(now, row[0], c);
        fsi_pull(loads, row, T);
    }
    return FSI_OK;
}

const fsi_part_kind fsi_hill_muscles = {
    .name = "three_element_muscles",
    .extension = "3_muscle",
    .enabled_by = OPT_THREE_ELEMENT_MUSCLE,
    .indices = 2,
    .required = 9,
    .columns = FSI_COLUMNS("a", "b", "length", "sigma", "hill_a", "hill_b", "F_max", "k", "alpha"),
    .missing_in_rom = "muscles",
    .start = fsi_start_scripted,
    .force = force,
};
