/* Giving each training series the values of its run. */
#ifndef FSI_ROM_DATA_RUN_VALUES_H
#define FSI_ROM_DATA_RUN_VALUES_H

#include "rom/data/dataset.h"
#include "shared/data/variation.h"

/* Also puts the series in an order whose beginning is spread over the values, and refuses runs that
 * cannot show how the motion depends on them. */
fsi_status fsi_attach_variation(fsi_ctx *ctx, const char *path, fsi_run_values *varied,
                                fsi_dataset *data);
/* Whether every series starts from one state, or from one that its parameters give. */
bool fsi_share_a_start(const fsi_run_values *varied, const fsi_dataset *data);

#endif
