/* Linear and nonlinear springs: T = ½(α + 1) k (ℓ − R)^α e. */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

static const double least_transverse = 1e-9; /* of a spring's own stiffness */

/* One row runs along the spring. The other runs across it, where a tension T gives the stiffness
 * T/ℓ. That must be the solved tension, since the stretch at a guess of the points is far too noisy
 * in a stiff spring. */
static void linearise_one(const fsi_linearisation *about, const double *record,
                          const double *solved_tension, fsi_constraint_row rows[2])
{
    const double k = record[FSI_SPRING_STIFFNESS], rest = record[FSI_SPRING_REST_LENGTH],
                 alpha = record[FSI_SPRING_EXPONENT];
    double along[2];
    const double length = fsi_pair_length(about->now, about->x, record, along),
                 stretch = length - rest;
    const double secant = alpha == 1     ? k
                          : stretch == 0 ? 0
                                         : (alpha + 1) / 2 * k * pow(stretch, alpha - 1);
    const double tension =
        solved_tension ? *solved_tension / about->now->spacing : secant * stretch;
    const double transverse =
        rest == 0 ? secant
                  : fmax(least_transverse * fabs(secant), length > 0 ? tension / length : 0);
    along[0] = length > 0 ? along[0] : 1;

    rows[0] = fsi_element_row(about, record, 2, alpha * secant, secant * stretch);
    rows[1] = fsi_element_row(about, record, 2, transverse, 0);
    fsi_set_pair_slopes(rows, along);
}

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++)
        linearise_one(about, fsi_row(part->table, i),
                      about->multipliers ? about->multipliers + 2 * i : NULL, rows + 2 * i);
    return 2 * part->table.rows;
}

static void show(const fsi_part *part, fsi_snapshot *snapshot)
{
    snapshot->links[FSI_LINKS_SPRINGS] = fsi_cols(part->table, 0, 2);
}

const fsi_part_kind fsi_springs = {
    .name = "springs",
    .extension = "spring",
    .enabled_by = OPT_SPRINGS,
    .is_local = true,
    .indices = 2,
    .required = 4,
    .optional = 1,
    .columns = FSI_COLUMNS("a", "b", "k", "R", "alpha"),
    .law = &fsi_spring_law,
    .force = fsi_elastic_force,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
    .show = show,
};
