/* Points tied to anchors (x, y): F = k (Z − H). */
#include "ib2d/structure/parts/elastic.h"
#include "ib2d/structure/parts/kinds.h"

static long linearise(const fsi_part *part, const fsi_linearisation *about,
                      fsi_constraint_row *rows, fsi_frame_equations *frames)
{
    (void)frames;
    for (long i = 0; i < part->table.rows; i++) {
        const double *record = fsi_row(part->table, i);
        fsi_anchor_rows(about, record, record + FSI_TARGET_ANCHOR, rows + 2 * i);
    }
    return 2 * part->table.rows;
}

const fsi_part_kind fsi_targets = {
    .name = "targets",
    .extension = "target",
    .enabled_by = OPT_TARGET_PTS,
    .is_local = true,
    .indices = 1,
    .required = 2,
    .columns = FSI_COLUMNS("a", "k", "x", "y"),
    .law = &fsi_target_law,
    .prepare = fsi_anchor_at_points,
    .force = fsi_elastic_force,
    .most_rows = fsi_two_rows_each,
    .linearise = linearise,
};
