/* One moment of a flow simulation, as the exports and the report see it. */
#ifndef FSI_SNAPSHOT_H
#define FSI_SNAPSHOT_H

#include "shared/numerics/matrix.h"

typedef enum {
    FSI_FIELD_U,
    FSI_FIELD_V,
    FSI_FIELD_FX,
    FSI_FIELD_FY,
    FSI_FIELD_PRESSURE,
    FSI_FIELD_VORTICITY,
    FSI_FIELD_CONCENTRATION,
    FSI_FIELD_BRINKMAN
} fsi_field;

enum { FSI_LINKS_SPRINGS, FSI_LINKS_DAMPED, FSI_LINKS_BONDS, FSI_LINK_KINDS };

typedef struct {
    long step, nx, ny, n_points, n_tracers;
    double time, lx, ly;
    const double *points, *forces, *tracers; /* interleaved; positions are not folded */
    fsi_mat links[FSI_LINK_KINDS]; /* two point numbers to a row, −1 if unused; or no data */
    /* Fields are made on demand, ny × nx values at the nodes (i Δx, j Δy). False if there is none.
     */
    bool (*field)(void *source, fsi_field which, double *out);
    void *source;
} fsi_snapshot;

#endif
