/* Whether the training data decay, sustain themselves or are driven, and their cycle. */
#ifndef FSI_ROM_ASSESSMENT_BEHAVIOUR_H
#define FSI_ROM_ASSESSMENT_BEHAVIOUR_H

#include "rom/data/problem.h"

/* Adds to the assessment of a model whose errors have been measured. */
fsi_status fsi_find_behaviour(fsi_ctx *ctx, const fsi_problem *problem, const fsi_dynamics *model,
                              fsi_assessment *out);

#endif
