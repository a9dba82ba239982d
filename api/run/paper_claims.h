/* What `fsirom paper` adds to a case: the paper's own model, and the verdicts on its claims. */
#ifndef FSI_API_RUN_PAPER_CLAIMS_H
#define FSI_API_RUN_PAPER_CLAIMS_H

#include "api/run/variants.h"

/* The paper's model with its own training and with ours, and the claim judged on each of those and
 * on our best model. */
fsi_status fsi_reproduce(fsi_ctx *ctx, const fsi_study *s, const fsi_entrant *best);
fsi_status fsi_run_ablations(fsi_ctx *ctx, const fsi_study *s);
/* For the front page, which takes them out of the folder again. */
fsi_status fsi_leave_figures(fsi_ctx *ctx, const fsi_study *s);

#endif
