/* The momentum of the fluid inside each closed body. The markers push the fluid on both sides of an
 * outline, and only the share of the outer fluid is a force on the body. */
#ifndef FSI_IB2D_STRUCTURE_PARTS_ENCLOSED_FLUID_H
#define FSI_IB2D_STRUCTURE_PARTS_ENCLOSED_FLUID_H

#include "ib2d/structure/structure.h"

extern const fsi_part_kind fsi_enclosed_fluid;

/* It must follow the parts that move markers. */
fsi_status fsi_add_enclosed_fluid(fsi_ctx *ctx, fsi_structure *structure);
/* Measure it anew for points at x, and forget its past. */
void fsi_restart_enclosed_fluid(const fsi_part *enclosed, const double *x);
/* The rates of change, at the end of the last step, of the momentum along x and y and of the
 * angular momentum about the centroid. They are zero for a body that is open. */
const double *fsi_inner_momentum_rates(const fsi_part *enclosed, long body);
/* Those momenta themselves, after the last step or the one before. */
void fsi_inner_momentum(const fsi_part *enclosed, long body, bool is_earlier,
                        double out[FSI_POSE_SIZE]);

#endif
