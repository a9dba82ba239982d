/* Measuring a trained model on its own data, by the code that `predict` runs. */
#ifndef FSI_ROM_ASSESSMENT_ASSESS_H
#define FSI_ROM_ASSESSMENT_ASSESS_H

#include "rom/data/problem.h"

/* Set the model's assessment but for its warnings, and its noise, spread and white noise. */
fsi_status fsi_assess(fsi_ctx *ctx, const fsi_problem *problem, fsi_trained *trained);

#endif
