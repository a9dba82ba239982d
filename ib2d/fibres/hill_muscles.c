/* Three-element muscles: T = [F_m − A k ℓ + z c_P ½(α + 1) k (ℓ − ℓ₀)^α] e + v_a. */
#include "ib2d/fibres/fibres.h"
#include "ib2d/hooks/hooks.h"

enum { REST = 2, K = 7, ALPHA };
enum { CONTRACTILE, ENGAGED, PARALLEL, ACTIVATION }; /* what the hook returns: F_m, z, c_P, A */

static fsi_status force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre)
{
    for (long i = 0; i < fibre->table.rows; i++) {
        const double *row = fsi_row(fibre->table, i);
        double e[2], length, hook[4], T[2];
        FSI_TRY(fsi_hook_muscle(ctx, sim, fibre, i, &length, e, hook));
        double tension = hook[CONTRACTILE] - hook[ACTIVATION] * row[K] * length;
        if (hook[ENGAGED] != 0)
            tension += hook[ENGAGED] * hook[PARALLEL] * (row[ALPHA] + 1) / 2 * row[K] *
                       pow(length - row[REST], row[ALPHA]);
        for (long c = 0; c < 2; c++)
            T[c] = tension * e[c] + fsi_point_velocity(sim, row[0], c);
        fsi_pull(sim, row, T);
    }
    return FSI_OK;
}

const fsi_fibre_model fsi_hill_muscles = {
    .name = "three_element_muscles",
    .extension = "3_muscle",
    .enabled_by = OPT_THREE_ELEMENT_MUSCLE,
    .indices = 2,
    .required = 9,
    .columns = FSI_COLUMNS("a", "b", "length", "sigma", "hill_a", "hill_b", "F_max", "k", "alpha"),
    .beyond_rom = "muscles",
    .force = force,
};
