/* Points tied to anchors (x, y): F = k (Z − H). */
#include "ib2d/structure/parts/kinds.h"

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
};
