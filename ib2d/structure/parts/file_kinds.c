#include "ib2d/structure/parts/file_kinds.h"

#include "ib2d/structure/parts/kinds.h"

/* Poroelastic points see the forces above them, and porous points see all. */
const fsi_part_kind *const fsi_kinds_with_files[] = {&fsi_springs,
                                                     &fsi_noninvariant_beams,
                                                     &fsi_poroelastic,
                                                     &fsi_damped_springs,
                                                     &fsi_beams,
                                                     &fsi_targets,
                                                     &fsi_masses,
                                                     &fsi_muscles,
                                                     &fsi_hill_muscles,
                                                     &fsi_user_force,
                                                     &fsi_coagulation,
                                                     &fsi_porous,
                                                     &fsi_links,
                                                     &fsi_tracers,
                                                     NULL};
