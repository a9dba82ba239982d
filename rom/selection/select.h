/* The `auto` recipe: fit every candidate without the end of each series, judge it by forecasting
 * that end, take the smallest that is nearly as good as the best, and refit it to all the data. */
#ifndef FSI_ROM_SELECTION_SELECT_H
#define FSI_ROM_SELECTION_SELECT_H

#include "rom/selection/candidate.h"

/* The list of families ends in NULL. */
fsi_status fsi_select_model(fsi_ctx *ctx, const fsi_problem *problem,
                            const fsi_family *const *families, fsi_trained *out);

#endif
