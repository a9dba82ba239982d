/* The kinds of part that the set-up, the hooks and the observers need by name. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_KINDS_H
#define FSI_IB2D_STRUCTURE_PARTS_KINDS_H

#include "ib2d/structure/structure.h"

extern const fsi_part_kind fsi_springs, fsi_damped_springs, fsi_beams, fsi_noninvariant_beams,
    fsi_bending, fsi_targets, fsi_masses, fsi_links, fsi_tracers, fsi_muscles, fsi_hill_muscles,
    fsi_user_force, fsi_coagulation, fsi_poroelastic, fsi_porous, fsi_point_masses,
    fsi_inextensible_edges;

/* Columns of the tables of springs, of targets, of point masses and of ghost masses. */
enum { FSI_SPRING_STIFFNESS = 2, FSI_SPRING_REST_LENGTH, FSI_SPRING_EXPONENT };
enum { FSI_TARGET_ANCHOR = 2 };
enum { FSI_POINT_MASS = 3, FSI_POINT_VELOCITY };
enum { FSI_GHOST_POSITION = 2, FSI_GHOST_MASS = 4, FSI_GHOST_VELOCITY };

bool fsi_beams_are_as_published(const fsi_options *options);

#endif
