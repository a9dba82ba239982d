/* Measuring a trained model on its own data, by the code that `predict` runs. */
#ifndef FSI_ROM_ASSESSMENT_ASSESS_H
#define FSI_ROM_ASSESSMENT_ASSESS_H

#include "rom/data/problem.h"

/* All but the warnings. It also sets the noise of the final model's dynamics. */
fsi_status fsi_assess(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *trained,
                      fsi_assessment *out);

#endif
