/* Judging a candidate, and how it depends on the parameters, at runs that its fit has not seen. */
#ifndef FSI_ROM_SELECTION_CROSS_VALIDATION_H
#define FSI_ROM_SELECTION_CROSS_VALIDATION_H

#include "rom/selection/candidate.h"

/* The form with which candidates are first compared. */
fsi_dependence fsi_first_dependence(const fsi_dataset *data);
/* Choose one of the candidates, of which the first is the favourite, and the window's dependence.
 * With too few runs both stay, and errors->runs is 0. */
fsi_status fsi_cross_validate(fsi_ctx *ctx, fsi_window *whole, const fsi_candidate *candidates,
                              long count, long *chosen, fsi_unseen_errors *errors);

#endif
