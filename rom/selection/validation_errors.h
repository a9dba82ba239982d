/* The errors of a forecast of one run that was left out. */
#ifndef FSI_ROM_SELECTION_VALIDATION_ERRORS_H
#define FSI_ROM_SELECTION_VALIDATION_ERRORS_H

#include "rom/selection/candidate.h"

/* `others` holds the series that the model was fitted to. */
fsi_status fsi_errors_at_unseen_run(fsi_ctx *ctx, const fsi_window *others,
                                    const fsi_dynamics *model, const fsi_samples *series,
                                    fsi_unseen_errors *out);

#endif
