/* The paper's bending energy. Made shapes have it; IB2d has no file for it. */
#include "ib2d/structure/parts/kinds.h"

const fsi_part_kind fsi_bending = {
    .name = "bending",
    .is_local = true,
    .indices = 3,
    .columns = FSI_COLUMNS("p", "q", "r", "sigma", "angle"),
    .law = &fsi_bending_law,
    .force = fsi_elastic_force,
};
