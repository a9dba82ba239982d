/* What the data show of a body's rigidity, which decides the scaling of the paper's recipe. */
#ifndef FSI_RIGID_H
#define FSI_RIGID_H

#include "rom/data/dataset.h"

/* Whether the points deform by much less than they move about their centroid. */
bool fsi_moves_rigidly(const fsi_dataset *data);
/* On average, in radians. */
double fsi_turn_per_step(const fsi_dataset *data);
/* Whether their centroid keeps to a path of `drift` a step, which may be NULL for none. */
bool fsi_centroid_follows(const fsi_dataset *data, const double *drift);

#endif
