/* The fibre models that other files need by name. */
#ifndef FSI_FIBRES_H
#define FSI_FIBRES_H

#include "ib2d/fibres/fibre.h"

extern const fsi_fibre_model fsi_springs, fsi_damped_springs, fsi_beams, fsi_noninvariant_beams,
    fsi_bending, fsi_targets, fsi_masses, fsi_links, fsi_tracers, fsi_muscles, fsi_hill_muscles,
    fsi_user_force, fsi_coagulation, fsi_poroelastic, fsi_porous;

/* Columns of the tables of springs, and of targets. */
enum { FSI_SPRING_STIFFNESS = 2, FSI_SPRING_REST_LENGTH, FSI_SPRING_EXPONENT };
enum { FSI_TARGET_ANCHOR = 2 };

/* The weights of the points when they are at x. `links` may be NULL. */
void fsi_point_weights(const fsi_fibre *links, const fsi_moment *now, const double *x,
                       double *weights);
bool fsi_beams_are_as_published(const fsi_options *options);
/* The unit vector of gravity; zero when it is off. */
void fsi_gravity_direction(const fsi_options *options, double down[2]);
/* The largest √(k/M) of the ghost masses; 0 for NULL. */
double fsi_ghost_frequency(const fsi_fibre *masses);
/* The bonds that exist, two point numbers to a row, −1 where there is none. */
fsi_mat fsi_bonds(const fsi_fibre *coagulation);

#endif
