/* The forces of a large part, summed on several threads. */
#ifndef FSI_IB2D_STRUCTURE_PARALLEL_FORCES_H
#define FSI_IB2D_STRUCTURE_PARALLEL_FORCES_H

#include "ib2d/structure/part.h"

/* As its kind's `force`. The order of the sums does not depend on the number of threads. */
fsi_status fsi_add_part_force(fsi_ctx *ctx, const fsi_part *part, const fsi_step_points *now,
                              const fsi_loads *loads, int workers);

#endif
