/* Beams that hold the second difference of the points at (Cx, Cy). */
#include "ib2d/structure/parts/kinds.h"

const fsi_part_kind fsi_noninvariant_beams = {
    .name = "noninvariant_beams",
    .extension = "nonInv_beam",
    .enabled_by = OPT_NONINVARIANT_BEAMS,
    .is_local = true,
    .indices = 3,
    .required = 6,
    .columns = FSI_COLUMNS("p", "q", "r", "k", "Cx", "Cy"),
    .law = &fsi_noninvariant_beam_law,
    .force = fsi_elastic_force,
};
