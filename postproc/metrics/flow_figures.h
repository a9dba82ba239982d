/* Figures of a simulation, from its diagnostics. docs/validation.md defines those of `measure`. */
#ifndef FSI_POSTPROC_METRICS_FLOW_FIGURES_H
#define FSI_POSTPROC_METRICS_FLOW_FIGURES_H

#include "postproc/metrics/json.h"
#include "shared/data/history.h"
#include "shared/data/outline.h"
#include "shared/options/options.h"

/* The geometric diagnostics of points x, which started at `first`. */
void fsi_diagnose_shape(const fsi_outline *outline, const double *first, const double *x,
                        double *values);
/* Add the figures to `object`. */
fsi_status fsi_measure_flow(fsi_ctx *ctx, const fsi_options *options, const fsi_history *history,
                            json_t *object);

#endif
