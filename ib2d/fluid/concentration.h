/* A concentration that the flow carries, which diffuses and has sources at the points. */
#ifndef FSI_IB2D_FLUID_CONCENTRATION_H
#define FSI_IB2D_FLUID_CONCENTRATION_H

#include "ib2d/fluid/coupling.h"
#include "ib2d/structure/part.h"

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
    const struct fsi_part *links; /* that weigh the points, or NULL */
    fsi_coupling coupling;        /* Peskin's kernel on the scalar nodes, under either scheme */
    double *values, *weights;
} fsi_scalar;

fsi_status fsi_scalar_new(fsi_ctx *ctx, const fsi_options *options, const char *folder,
                          const fsi_grid *grid, const fsi_structure *structure, fsi_scalar *scalar);
/* One forward-Euler step with the current velocity and positions. False once it is not finite. */
bool fsi_scalar_step(fsi_scalar *scalar, const fsi_fluid *fluid, const fsi_moment *now);

#endif
