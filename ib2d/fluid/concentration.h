/* A concentration that the flow carries, which diffuses and has sources at the points. */
#ifndef FSI_IB2D_FLUID_CONCENTRATION_H
#define FSI_IB2D_FLUID_CONCENTRATION_H

#include "ib2d/fluid/coupling.h"
#include "ib2d/fluid/solver.h"

/* The values of the key `source`. At a point, the source is k, k (c_inf − C) or k C. */
typedef enum {
    FSI_NO_SOURCE,
    FSI_CONSTANT_SOURCE,
    FSI_LIMITED_SOURCE,
    FSI_REACTION
} fsi_source_law;

typedef struct {
    double *C, *next; /* NULL without concentration */
    double diffusivity;
    bool uses_weno;
    bool is_split; /* the axes go one after the other, as in IB2d without WENO or sources */
    fsi_source_law source;
    double source_rate, saturation;
    fsi_coupling coupling; /* Peskin's kernel on the scalar nodes, under either scheme */
    double *values;        /* at the points */
    double *weights;       /* of the points, which the caller sets before a step with sources */
} fsi_concentration;

/* The rate at which diffusion damps the shortest wave within one sweep. It limits the step. */
double fsi_diffusion_rate(const fsi_concentration *scalar, const fsi_grid *grid);
/* One forward-Euler step with the current velocity and positions. False once it is not finite. */
bool fsi_advance_concentration(fsi_concentration *scalar, const fsi_fluid *fluid,
                               const double *points);

#endif
