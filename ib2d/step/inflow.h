/* Inflow by penalty: the nodes in a rectangle get the force −K (u − U). */
#ifndef FSI_INFLOW_H
#define FSI_INFLOW_H

#include "ib2d/fluid/solver.h"
#include "shared/data/drive_signals.h"
#include "shared/options/options.h"

typedef struct {
    double stiffness;    /* K; 0 without inflow */
    double velocity[2];  /* the peak of U */
    const double *walls; /* the two heights at which a parabola vanishes, or NULL for uniform U */
    fsi_waveform waveform;
    double frequency;
    long nodes[2][2][2]; /* half-open ranges: component, axis */
} fsi_inflow;

fsi_status fsi_read_inflow(fsi_ctx *ctx, const fsi_options *options, const fsi_fluid *fluid,
                           fsi_inflow *out);
void fsi_add_inflow(const fsi_inflow *inflow, double time, fsi_fluid *fluid);

#endif
