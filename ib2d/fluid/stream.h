/* The stream function of a Stokes step between boundaries: (K + g K²) ψ = b, where K = −∇² and
 * g = γμ/ρ, with ψ = 0 on the boundaries, and no slip on those that are walls or an inlet.
 *
 * A transform along one axis leaves a five-band system across it for each mode, which holds the
 * conditions at the ends of that second axis exactly. If the first axis is bounded too, its sine
 * transform assumes slip. No slip then adds a term on the lines of nodes next to its ends, which a
 * small dense system, the capacitance matrix, puts right. */
#ifndef FSI_IB2D_FLUID_STREAM_H
#define FSI_IB2D_FLUID_STREAM_H

#include "ib2d/fluid/sides.h"

typedef struct fsi_stream_solver fsi_stream_solver;

fsi_status fsi_stream_new(fsi_ctx *ctx, const fsi_grid *grid, int workers, fsi_stream_solver **out);
/* Factor for this g. With both axes bounded that costs about as much as ny/10 solves. */
void fsi_stream_tune(fsi_stream_solver *stream, double g);
/* Replace b by ψ at the inner nodes of a field. The mean along a periodic axis is left out. */
void fsi_stream_solve(const fsi_stream_solver *stream, double *field);

#endif
