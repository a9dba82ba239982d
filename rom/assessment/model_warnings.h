/* The reasons not to trust a model that has just been trained, in words that say what to do. */
#ifndef FSI_ROM_ASSESSMENT_MODEL_WARNINGS_H
#define FSI_ROM_ASSESSMENT_MODEL_WARNINGS_H

#include "rom/data/problem.h"

/* Set the warnings of an assessed model. */
fsi_status fsi_find_model_warnings(fsi_ctx *ctx, const fsi_problem *problem, fsi_forecaster *model);
/* Give each of them as a notice that starts with `where`. */
void fsi_warn_of_model(const fsi_ctx *ctx, const char *where, const fsi_forecaster *model);

#endif
