/* Linear and nonlinear springs: T = ½(α + 1) k (ℓ − R)^α e. */
#include "ib2d/structure/parts/kinds.h"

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
};
