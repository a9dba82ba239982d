/* The bounds of a case's [expect] section. */
#ifndef FSI_API_RUN_EXPECTATIONS_H
#define FSI_API_RUN_EXPECTATIONS_H

#include "postproc/metrics/json.h"
#include "shared/options/options.h"

/* Add to the list of failures in the metrics. */
void fsi_add_failure(json_t *metrics, const char *text);
/* Fails if a bound is missed. Unless `always`, those of case.ini hold only for the case as it is
 * written there, and a miss after the user's changes is a notice. */
fsi_status fsi_check_expectations(fsi_ctx *ctx, const fsi_options *options, bool always,
                                  json_t *metrics);

#endif
