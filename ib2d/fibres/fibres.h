/* The fibre models that other files need by name, and helpers for writing one. */
#ifndef FSI_FIBRES_H
#define FSI_FIBRES_H

#include "ib2d/step/simulation.h"

extern const fsi_fibre_model fsi_springs, fsi_damped_springs, fsi_beams, fsi_noninvariant_beams,
    fsi_bending, fsi_targets, fsi_masses, fsi_links, fsi_tracers, fsi_muscles, fsi_hill_muscles,
    fsi_user_force, fsi_coagulation, fsi_poroelastic, fsi_porous;

#define FSI_COLUMNS(...) \
    (const char *const[]) \
    { \
        __VA_ARGS__, NULL \
    }

fsi_term fsi_fibre_term(const fsi_sim *sim, const fsi_fibre *fibre);
/* The `force` of a model that is the gradient of its `law`. */
fsi_status fsi_elastic_force(fsi_ctx *ctx, fsi_sim *sim, fsi_fibre *fibre);
/* The `prepare` of a model whose columns 2 and 3 start at the position of its point. */
fsi_status fsi_anchor_at_points(fsi_ctx *ctx, const double *points, long n_points,
                                fsi_fibre *fibre);
/* The weights of the points when they are at x. */
void fsi_point_weights(const fsi_sim *sim, const double *x, double *weights);
bool fsi_beams_are_as_published(const fsi_options *options);
/* The unit vector of gravity; zero when it is off. */
void fsi_gravity_direction(const fsi_options *options, double down[2]);
/* The largest √(k/M) of the ghost masses; 0 for NULL. */
double fsi_ghost_frequency(const fsi_fibre *masses);
/* The bonds that exist, two point numbers to a row, −1 where there is none. */
fsi_mat fsi_bonds(const fsi_fibre *coagulation);

/* F_a += T and F_b −= T, for the pair that a row starts with. */
static inline void fsi_pull(fsi_sim *sim, const double *row, const double T[2])
{
    for (long c = 0; c < 2; c++) {
        sim->F[2 * (long)row[0] + c] += T[c];
        sim->F[2 * (long)row[1] + c] -= T[c];
    }
}

/* The length of that pair at x, and its direction, which is zero if the points coincide. */
static inline double fsi_pair_length(const fsi_sim *sim, const double *x, const double *row,
                                     double e[2])
{
    fsi_separation(sim, x, row[0], row[1], e);
    const double length = sqrt(e[0] * e[0] + e[1] * e[1]);
    for (long c = 0; length > 0 && c < 2; c++)
        e[c] /= length;
    return length;
}

/* Component c of the velocity of point a, from its last two half steps. */
static inline double fsi_point_velocity(const fsi_sim *sim, double a, long c)
{
    return (sim->H[2 * (long)a + c] - sim->H_old[2 * (long)a + c]) / sim->fluid.dt;
}

#endif
