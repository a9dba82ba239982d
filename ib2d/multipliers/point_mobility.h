/* A model of the velocity with which one point answers an impulse on another, for the
 * preconditioner.
 *
 * Points of different assemblies do not feel each other, so the cost grows in proportion to the
 * number of bodies. A small assembly is coupled throughout. In a large one, and among the points of
 * structure files, the coupling is tapered off within a few cells. Bodies feel the walls by their
 * mirror images. */
#ifndef FSI_IB2D_MULTIPLIERS_POINT_MOBILITY_H
#define FSI_IB2D_MULTIPLIERS_POINT_MOBILITY_H

#include "ib2d/fluid/mobility.h"
#include "ib2d/fluid/neighbours.h"
#include "ib2d/structure/rows.h"
#include "ib2d/structure/slip.h"

enum { FSI_TAPERED_REACH = 12 }; /* cells */
/* Points of files that are close together make M nearly singular. This share of a point's own
 * mobility is added to the matrix. Markers have their slip instead. */
#define FSI_REGULARISATION 1e-3

typedef struct {
    double gamma;        /* of the backward difference */
    double viscous;      /* the γ of the fluid */
    double regularising; /* see fsi_set_slip */
} fsi_response_times;

typedef struct {
    bool has_images; /* in a wall */
    bool is_dense;
    long first_point;    /* of those that have rows; −1 if there is none */
    double bounds[2][2]; /* the least and the greatest x, and y */
} fsi_assembly_model;

typedef struct {
    const fsi_fluid *fluid;
    const fsi_structure *structure;
    double *points;
    fsi_response_times times; /* zero before they are first set */
    fsi_mobility tapered, wide;
    bool has_wide;
    fsi_assembly_model *assemblies;
    long *next_in_assembly;
    fsi_neighbours neighbours;
    fsi_slip slip;
} fsi_point_mobility;

fsi_status fsi_point_mobility_new(fsi_ctx *ctx, const fsi_fluid *fluid,
                                  const fsi_structure *structure, fsi_point_mobility *out);
void fsi_set_point_mobility(fsi_point_mobility *model, const double *points,
                            fsi_response_times times);
/* The lists of the points that may answer point a: their first points, and the links between them.
 * Returns the number of lists. */
int fsi_points_near(const fsi_point_mobility *model, long a, long heads[FSI_NEAR_BINS],
                    const long **next);
/* velocity of b = m · impulse on a. False if they do not feel each other. */
bool fsi_mobility_between(const fsi_point_mobility *model, long a, long b, double m[2][2]);

/* leftᵀ m right */
static inline double fsi_bilinear_form(const double left[2], double m[2][2], const double right[2])
{
    return left[0] * (m[0][0] * right[0] + m[0][1] * right[1]) +
           left[1] * (m[1][0] * right[0] + m[1][1] * right[1]);
}

#endif
