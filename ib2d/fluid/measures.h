/* What can be read off a flow. */
#ifndef FSI_IB2D_FLUID_MEASURES_H
#define FSI_IB2D_FLUID_MEASURES_H

#include "ib2d/fluid/solver.h"

/* ny × nx values, at the nodes (i, j). */
void fsi_vorticity(const fsi_fluid *fluid, double *out);
double fsi_largest_divergence(const fsi_fluid *fluid);

/* For the choice of a time step. */
typedef struct {
    double crossing_rate; /* the largest; see fsi_crossing_rate */
    double speed;         /* the largest component */
    double size;          /* the root of the sum of the squares of u */
    double change;        /* the same of its change in the last step */
    double departure; /* and of its distance from the straight line through the two flows before */
} fsi_flow_survey;

typedef struct {
    double *const *last, *const *earlier; /* at the starts of the last step and of the one before */
    double ratio;                         /* of the lengths of those steps */
} fsi_past_flows;

/* `past` may be NULL. */
fsi_flow_survey fsi_survey_flow(const fsi_fluid *fluid, const fsi_past_flows *past);

/* For a report. */
typedef struct {
    double kinetic_energy; /* per unit depth */
    double mean_u;
    double cfl, speed; /* the largest */
} fsi_flow_totals;

fsi_flow_totals fsi_total_flow(const fsi_fluid *fluid, double dt);

/* By bilinear interpolation. `pressure` is as a solver gives it. */
void fsi_velocity_at(const fsi_fluid *fluid, const double place[2], double out[2]);
double fsi_pressure_at(const fsi_grid *grid, const double *pressure, const double place[2]);
/* The mean over 2 × 2 nodes, which cancels any checkerboard of the collocated grid. */
double fsi_pressure_near(const fsi_grid *grid, const double *pressure, double x, double y);

#endif
