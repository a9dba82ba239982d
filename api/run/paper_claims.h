/* What `fsirom paper` adds to a case: the paper's own model, and the verdicts on its claims. */
#ifndef FSI_API_RUN_PAPER_CLAIMS_H
#define FSI_API_RUN_PAPER_CLAIMS_H

#include "api/run/variants.h"

/* The paper's model with its own training and with ours, and the claim judged on each of those and
 * on our best model. */
fsi_status fsi_judge_papers_claim(fsi_ctx *ctx, const fsi_rom_stage *s,
                                  const fsi_tested_model *best);
fsi_status fsi_run_ablations(fsi_ctx *ctx, const fsi_rom_stage *s);
/* For the front page, which takes them out of the folder again. */
fsi_status fsi_save_paper_figures(fsi_ctx *ctx, const fsi_rom_stage *s);

#endif
